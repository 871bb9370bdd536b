/** A plan: the library's own HTML report, and the ways to take it away. */

import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import { call, failureOf } from "../engine/client";
import type { Failure, Plan, PlanFormat } from "../engine/protocol";
import { download } from "../files";
import type { Source } from "../planner";
import { Pager, single } from "./controls";
import { Notices, Problem } from "./Messages";
import { FigureList } from "./Searching";

const FILES: [PlanFormat, label: string, ending: string][] = [
  ["csv", "CSV", "plan.csv"],
  ["svg", "SVG", "plan.svg"],
  ["json", "JSON", "plan.json"],
  ["html", "HTML", "plan.html"],
  ["stock", "Stock left", "stock-left.csv"],
];

function verdict({ proved, leftOut }: Plan, source: Source): string {
  if (typeof source === "object") {
    return `The plan in ${source.solution}, checked against this job`;
  }
  if (proved) {
    return leftOut.length > 0 ? "No plan does better with this stock" : "Proved: no plan is better";
  }
  return `The best plan found ${source === "stopped" ? "before you stopped" : "in the time allowed"}`;
}

export function PlanView({ plan, source, name }: { plan: Plan; source: Source; name: string }) {
  const [failure, setFailure] = useState<Failure | null>(null);
  const [page, setPage] = useState(0);
  const [html, setHtml] = useState(plan.html);
  const { solution } = plan;

  useEffect(() => {
    if (page === 0) {
      setHtml(plan.html);
      return;
    }
    const controller = new AbortController();
    call("page", { solution, page }, { signal: controller.signal }).then(
      ({ result }) => setHtml(result),
      (error: unknown) => setFailure(controller.signal.aborted ? null : failureOf(error)),
    );
    return () => controller.abort();
  }, [plan, page]);

  const save = async (format: PlanFormat, suffix: string) => {
    try {
      const { files } = await call("savePlan", { solution, format });
      download(`${name}-${suffix}`, files[0]);
      setFailure(null);
    } catch (error) {
      setFailure(failureOf(error));
    }
  };

  const [shortage, ...materials] = plan.leftOut;
  return (
    <div class="card plan">
      <div class="verdict">
        {shortage === undefined ? (
          <h3 class={plan.proved ? "proved" : undefined}>{verdict(plan, source)}</h3>
        ) : (
          <>
            <h3 class="short">{shortage}</h3>
            <ul>
              {materials.map((line) => (
                <li key={line}>{line}.</li>
              ))}
            </ul>
            <p>{verdict(plan, source)}.</p>
          </>
        )}
        {!plan.proved && <FigureList figures={plan.figures} />}
        <Notices notices={plan.notices} />
        <div class="buttons">
          <button type="button" class="primary" onClick={single(() => print())}>
            {plan.isWhole ? "Print" : "Print this page"}
          </button>
          <span class="hint">or save</span>
          {FILES.filter(([format]) => format !== "stock" || plan.hasStock).map(
            ([format, label, suffix]) => (
              <button key={format} type="button" onClick={single(() => void save(format, suffix))}>
                {label}
              </button>
            ),
          )}
        </div>
        {!plan.isWhole && (
          <p class="hint">
            This plan is long, so only its patterns are shown. The saved files have all of it.
          </p>
        )}
        <Pager label="Pages of the plan" at={page} count={plan.pages} turn={setPage} />
        {failure && <Problem title="That could not be done" failure={failure} />}
      </div>
      <Report html={html} />
    </div>
  );
}

/**
 * The report keeps its styles to itself in a shadow tree. A frame would too, but a browser prints
 * a frame as one picture, and slices it without regard to the report's page breaks.
 */
function Report({ html }: { html: string }) {
  const host = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const root = host.current?.shadowRoot ?? host.current?.attachShadow({ mode: "open" });
    const report = new DOMParser().parseFromString(html, "text/html");
    root?.replaceChildren(...report.querySelectorAll("style"), report.body);
  }, [html]);
  return <div ref={host} class="report" />;
}
