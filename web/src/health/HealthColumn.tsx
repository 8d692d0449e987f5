import { useNetwork } from "../state/context";
import { viewHref } from "../state/router";
import { Attention } from "./Attention";
import { foldBursts } from "./bursts";
import { EventList } from "./EventList";

const shownEvents = 40;

/** Beside the overview while nothing is selected: what is wrong, and what just happened. */
export function HealthColumn() {
  const events = useNetwork().store.events.value;
  return (
    <aside class="health" aria-label="Health">
      <Attention />
      <section class="card" aria-labelledby="events-title">
        <header>
          <h2 id="events-title">Events</h2>
          <a href={viewHref("events")}>All events</a>
        </header>
        <div class="panel-body" tabIndex={0}>
          <EventList bursts={foldBursts(events).slice(0, shownEvents)} />
        </div>
      </section>
    </aside>
  );
}
