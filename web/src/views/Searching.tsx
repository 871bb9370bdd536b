/** The figures of a search, while it runs and after. */

import { useEffect, useState } from "preact/hooks";
import type { Figures } from "../engine/protocol";
import type { Running } from "../planner";

export function FigureList({ figures }: { figures: Figures }) {
  return (
    <dl class="figures">
      {figures.map(([label, figure]) => (
        <div key={label}>
          <dt>{label}</dt>
          <dd>{figure}</dd>
        </div>
      ))}
    </dl>
  );
}

export function Searching(props: { running: Running; seconds: number; stop: () => void }) {
  const { running, seconds, stop } = props;
  const [now, setNow] = useState(running.started);
  useEffect(() => {
    const timer = setInterval(() => setNow(performance.now()), 250);
    return () => clearInterval(timer);
  }, []);
  const elapsed = Math.max(0, now - running.started) / 1000;
  return (
    <div class="card searching">
      {running.solution === undefined ? (
        <>
          <h3>Looking for the best plan…</h3>
          <FigureList figures={running.progress?.figures ?? []} />
          <progress aria-label="Time used" max={seconds} value={elapsed} />
          <p class="hint">
            {Math.floor(elapsed)} of at most {seconds} seconds. Stop keeps the best plan so far.
          </p>
        </>
      ) : (
        <h3>Checking {running.solution}…</h3>
      )}
      <div class="buttons">
        <button type="button" onClick={stop}>
          Stop
        </button>
      </div>
    </div>
  );
}
