import type { Mode, Plan } from "../api/types";
import { count, describeElements, number, percent, rate } from "../ui/format";

export interface Figure {
  label: string;
  value: string;
  note: string;
  tone?: "bad" | "warn" | false;
}

/** The headline figures of a plan that is done. */
export function figuresOf(plan: Plan, modes: Mode[]): Figure[] {
  if (plan.kind === "demands") return ofDemands(plan);
  return plan.kind === "failures" ? ofFailures(plan) : ofMoves(plan, modes);
}

function ofDemands({ slots_used, lower_bound, served = 0, requested = 0, served_bound, optimal }: Plan): Figure[] {
  const gap = (slots_used ?? 0) - (lower_bound ?? 0);
  const against = gap > 0 ? `${number(gap)} above the lower bound` : "it meets the lower bound";
  const bounded = served_bound !== undefined && served < requested;
  return [
    { label: "Slots used", value: number(slots_used ?? 0), note: optimal ? `${against}: optimal` : against },
    { label: "Lower bound", value: number(lower_bound ?? 0), note: "no plan serves as many in fewer" },
    { label: "LSPs served", value: number(served), note: `of ${number(requested)} asked for` },
    {
      label: "Unserved",
      value: number(requested - served),
      note: bounded ? `no plan serves more than ${number(served_bound)}` : "",
      tone: served < requested && "warn",
    },
  ];
}

function ofMoves({ moves, gain, stuck, unprotected }: Plan, modes: Mode[]): Figure[] {
  const lsps = new Set(moves.flatMap((move) => move.lsps)).size;
  const moved = { label: "Moves", value: number(moves.length), note: `of ${count(lsps, "LSP")}` };
  if (!gain) {
    return [
      moved,
      {
        label: "Cannot leave",
        value: number(stuck.length),
        note: "still on the elements",
        tone: stuck.length > 0 && "bad",
      },
      {
        label: "Left unprotected",
        value: number(unprotected.length),
        note: "while the elements are down",
        tone: unprotected.length > 0 && "warn",
      },
    ];
  }
  const change = (of: keyof typeof gain.before, format: (value: number) => string) =>
    `${format(gain.before[of])} → ${format(gain.after[of])}`;
  const common = [
    { ...moved, note: `${moved.note}, to line up free slots across links` },
    { label: "Slots used", value: change("slots_used", number), note: "highest taken, plus one" },
    { label: "Slots held", value: change("slots_held", number), note: "over all fibres" },
  ];
  // The size of free blocks matters only to lightpaths of several slots.
  if (modes.every(({ slots }) => slots === 1)) return common;
  return [
    ...common,
    { label: "Fragmentation", value: change("fragmentation", percent), note: "free slots lying apart" },
    {
      label: "Largest free block",
      value: change("mean_largest_free_block", (slots) => slots.toFixed(1)),
      note: "slots, on average",
    },
  ];
}

function ofFailures({ failures, scenarios = 0 }: Plan): Figure[] {
  const [worst] = failures;
  const harmful = failures.filter(({ lost }) => lost > 0).length;
  return [
    {
      label: "Failures tried",
      value: number(failures.length),
      note: failures.length < scenarios ? `of ${number(scenarios)}` : "",
    },
    { label: "That lose traffic", value: number(harmful), note: "", tone: harmful > 0 && "warn" },
    { label: "Worst loss", value: rate(worst?.lost_gbps ?? 0), note: worst?.lost ? describeElements(worst) : "" },
  ];
}
