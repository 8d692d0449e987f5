import { useEffect, useMemo } from "preact/hooks";
import { explain } from "../api/errors";
import { networkApi } from "../api/network";
import { readAll } from "../api/paging";
import type { Lsp } from "../api/types";
import { Refusals } from "../domains/AcrossSection";
import { asPath, modeOf, phaseOf } from "../domains/names";
import { Facts } from "../inspect/Panel";
import { statusOf } from "../state/summary";
import { capitalise, count, dateTime, labelOf, nameOf, protectionNames, rate, waysOf } from "../ui/format";
import { usePolled } from "../ui/hooks";
import { Badge, Empty, Notice } from "../ui/parts";
import { TopBar } from "./TopBar";

const restMs = () => 3000;

/** All that a customer's token may see: its own LSPs, without their routes. */
export function CustomerPage({ network, customer }: { network: string; customer: string }) {
  const read = useMemo(() => {
    const api = networkApi(network);
    return () => readAll((cursor) => api.lsps({ cursor }));
  }, [network]);
  const { data: lsps, error } = usePolled(read, restMs);
  useEffect(() => {
    document.title = `${customer} · pce`;
  }, [customer]);
  return (
    <>
      <TopBar />
      <main tabIndex={0}>
        <div class="home">
          <h1>
            LSPs of {customer} in {network}
          </h1>
          <p class="muted">
            This token is a customer's. It shows that customer's LSPs, and nothing of the network that carries them.
            Booking and releasing, if its role allows, are done with <code>pce lsp</code> or the API.
          </p>
          {error !== undefined && (
            <Notice tone="bad" title="Not live">
              {explain(error)} Trying again.
            </Notice>
          )}
          {lsps?.length ? (
            <p>{count(lsps.length, "LSP")}</p>
          ) : (
            !error && <Empty title={lsps ? "No LSPs yet" : "Loading…"} />
          )}
          {lsps?.map((lsp) => (
            <OwnLsp key={lsp.id} lsp={lsp} />
          ))}
        </div>
      </main>
    </>
  );
}

function OwnLsp({ lsp }: { lsp: Lsp }) {
  const { across } = lsp;
  return (
    <article class="card own-lsp">
      <header>
        <h2 class="clip">{labelOf(lsp)}</h2>
        <Badge {...statusOf(lsp)} />
      </header>
      <div class="panel-body">
        {lsp.reason && <Notice tone="bad">{capitalise(lsp.reason)}.</Notice>}
        <Facts
          facts={{
            Between: `${lsp.source} and ${lsp.destination}`,
            Service: `${rate(lsp.bandwidth_gbps)} ${lsp.layer}, ${waysOf(lsp)}`,
            Protection: nameOf(protectionNames, lsp.protection),
            "AS path": across && asPath(across.as_path),
            Mode: across && modeOf(across),
            Phase: across && phaseOf(across),
            Booked: `${dateTime(lsp.created_at)}, as ${lsp.id}`,
          }}
        />
        {across && <Refusals across={across} />}
      </div>
    </article>
  );
}
