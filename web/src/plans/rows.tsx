import type { ComponentChildren } from "preact";
import { address, go, paramsHref } from "../state/router";
import { Segmented } from "../ui/fields";
import { number } from "../ui/format";

/** A row of a result, named in the URL by its position from 1. */
export type Numbered<T> = T & { id: string };

export function numbered<T>(items: T[]): Numbered<T>[] {
  return items.map((item, index) => ({ ...item, id: String(index + 1) }));
}

/** Choosing the chosen row again lets go of it. */
const rowHref = (id: string) => paramsHref({ row: address.value.params.row === id ? "" : id });

const selectRow = ({ id }: { id: string }) => go(rowHref(id));

export function RowLink({ id, children }: { id: string; children: ComponentChildren }) {
  return <a href={rowHref(id)}>{children}</a>;
}

type Tables<Name extends string> = Record<Name, [label: string, rows: number]>;

/** Lets the user choose among a result's tables that have rows. The first of them is the default. */
export function chooseTable<Name extends string>(tables: Tables<Name>, otherwise: NoInfer<Name>) {
  const names = (Object.keys(tables) as Name[]).filter((name) => tables[name][1] > 0);
  const shown = names.find((name) => name === address.value.params.table) ?? names[0] ?? otherwise;
  const options = Object.fromEntries(names.map((name) => [name, `${tables[name][0]} (${number(tables[name][1])})`]));
  const onChange = (table: string) => go(paramsHref({ table, row: "", sort: "" }));
  const controls = names.length > 1 && <Segmented name="table" value={shown} {...{ options, onChange }} />;
  return {
    shown,
    card: { title: tables[shown][0], controls, selected: address.value.params.row, onSelect: selectRow },
  };
}
