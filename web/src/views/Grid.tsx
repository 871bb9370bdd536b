/** A table to type or paste in. Its headers are row 1, and it always ends in an empty row. */

import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { call } from "../engine/client";
import type { Reading, Side } from "../engine/protocol";
import { FIRST_ROW, isEmpty, isTyped, type Job, type List, type Update } from "../job/job";
import { fill, removeRow, setColumn, setRole } from "../job/table";
import { RoleMenu } from "./Columns";
import { keyboardFor, Pager, single } from "./controls";

const FEWEST_ROWS: Record<Side, number> = { parts: 4, stock: 2 };
const ROWS_PER_PAGE = 100;
/** A column is as wide as its longest value, up to so many characters. */
const WIDEST = 32;
const STEPS: Record<string, number> = { Enter: 1, ArrowDown: 1, ArrowUp: -1 };

/** The roles of the columns of a new table, until the reader has seen cells in them. */
const USUAL_ROLES: Record<string, string> = {
  Part: "name",
  Name: "name",
  Length: "size",
  Width: "width",
  Grain: "grain",
  Quantity: "demand",
  Price: "cost",
  "In stock": "quantity",
  Material: "group",
};
/** What the empty cells of a typed table mean, by the role of their column. */
const BLANKS: Record<Side, Record<string, string>> = {
  parts: { grain: "no" },
  stock: { quantity: "any", group: "any" },
};
const NUMBER_ROLES = ["demand", "quantity", "cost", "value", "max_demand", "multiplier"];
const SIZE_ROLES = ["size", "width", "dimension", "kerf", "trim", "used", "min_load"];

/** A table's columns, each with the role and the unit that it is read with. */
export function columnsAsRead({ table }: List, side: Side, reading: Reading) {
  return table.columns.map(({ header, role, unit }, at) => {
    const isFilled = table.rows.some((row) => row[at]);
    const found = reading.columns.find(
      (it) => it.side === side && it.place === at && (isFilled || !USUAL_ROLES[header]),
    );
    return {
      header,
      role: role || (found?.role ?? USUAL_ROLES[header] ?? ""),
      unit: unit || (found?.unit ?? ""),
    };
  });
}

interface Props {
  job: Job;
  side: Side;
  reading: Reading;
  isCut: boolean;
  update: Update;
  /** Is told of a paste, which takes a moment. */
  onPasting: (work: Promise<void>) => void;
  /** Takes a list that was pasted with its headers. */
  onList: (text: string) => void;
}

export function Grid({ job, side, reading, isCut, update, onPasting, onList }: Props) {
  const body = useRef<HTMLTableSectionElement>(null);
  /** The cell to focus once its page is drawn. */
  const wanted = useRef<[row: number, column: number] | null>(null);
  const [turnedTo, setPage] = useState(0);
  const list = job[side];
  const { rows } = list.table;
  const height = Math.max(rows.length + 1, FEWEST_ROWS[side]);
  const pages = Math.ceil(height / ROWS_PER_PAGE);
  const page = Math.min(turnedTo, pages - 1);
  const top = page * ROWS_PER_PAGE;
  const shown = Array.from({ length: Math.min(height - top, ROWS_PER_PAGE) }, (_, at) => top + at);

  const columns = columnsAsRead(list, side, reading).map((column, at) => {
    const cells = shown.map((row) => rows[row]?.[at] ?? "");
    const longest = Math.max(4, 0.85 * column.header.length, ...cells.map((it) => it.length));
    const isSize = SIZE_ROLES.includes(column.role);
    const isNumber = isSize || NUMBER_ROLES.includes(column.role);
    return {
      ...column,
      class: `cell ${isNumber ? "number" : ""} ${column.role === "ignore" ? "unused" : ""}`,
      style: { "--characters": Math.min(longest, WIDEST) },
      inputMode: isNumber ? keyboardFor(cells.join(""), column.unit) : ("text" as const),
    };
  });
  // The usual columns of a typed table say their roles themselves.
  const showsRoles = !isTyped(list) || columns.some((it) => it.role !== USUAL_ROLES[it.header]);
  const faults = reading.failures.flatMap(({ place }) => (place?.side === side ? [place] : []));
  const skipped = new Set(reading.skipped.flatMap(([own, row]) => (own === side ? [row] : [])));
  const blank = (role: string) => (isTyped(list) ? BLANKS[side][role] : undefined);

  const input = (row: number, column: number) =>
    body.current?.rows[row - top]?.querySelectorAll("input")[column];
  const focus = (row: number, column: number) => {
    const cell = input(row, column);
    cell?.focus();
    if (!cell && row >= 0 && row < height) {
      wanted.current = [row, column];
      setPage(Math.floor(row / ROWS_PER_PAGE));
    }
  };
  useLayoutEffect(() => {
    if (wanted.current) {
      input(...wanted.current)?.focus();
      wanted.current = null;
    }
  }, [page]);

  /** Cells land where they are pasted, as in a spreadsheet. A list with other headers is opened. */
  const paste = async (row: number, left: number, text: string) => {
    const { result } = await call("split", { text }).catch(() => ({ result: null }));
    const [first = [], ...rest] = result?.rows ?? [];
    const isMore = first.length > 1 && first.every((it, at) => it === columns[at]?.header);
    if (isMore && !isEmpty(list)) {
      update((job) => fill(job, side, row, 0, rest));
    } else if (!result || (result.isList && (left === 0 || isEmpty(list)))) {
      onList(text);
    } else {
      update((job) => fill(job, side, row, left, result.rows));
    }
  };
  const onPaste = (row: number, column: number) => (event: ClipboardEvent) => {
    const text = event.clipboardData?.getData("text/plain") ?? "";
    if (/[\t\n]/.test(text.trim())) {
      event.preventDefault();
      onPasting(paste(row, column, text));
    }
  };

  const remove = (row: number) => {
    update((job) => removeRow(job, side, row));
    focus(row, 0);
  };
  const choose = (at: number, role: string) => {
    const former = columns.findIndex((column) => column.role === role);
    update((job) => setRole(job, side, at, role, former));
  };

  return (
    <>
      <div class="scroller">
        <table class="grid">
          <thead>
            {showsRoles && (
              <tr>
                <td />
                {columns.map(({ header, role, unit }, at) => (
                  <td key={at}>
                    <RoleMenu
                      {...{ side, isCut, header, role, unit }}
                      onChange={(role) => choose(at, role)}
                    />
                  </td>
                ))}
                <td />
              </tr>
            )}
            <tr>
              <td class="row-number">1</td>
              {columns.map((column, at) => (
                <th key={at} scope="col" class={column.class} style={column.style}>
                  <input
                    type="text"
                    size={1}
                    autocomplete="off"
                    spellcheck={false}
                    aria-label={`Header of column ${at + 1}`}
                    value={column.header}
                    onInput={({ currentTarget: { value: header } }) =>
                      update((job) => setColumn(job, side, at, { header }), `${side} header ${at}`)
                    }
                    onPaste={onPaste(0, at)}
                  />
                </th>
              ))}
              <td class="remove" />
            </tr>
          </thead>
          <tbody ref={body}>
            {shown.map((row) => (
              <tr key={row} class={skipped.has(row) ? "skipped" : undefined}>
                <th scope="row" class="row-number">
                  {row + FIRST_ROW}
                </th>
                {columns.map((column, at) => (
                  <td key={at} class={column.class} style={column.style}>
                    <input
                      type="text"
                      size={1}
                      inputMode={column.inputMode}
                      autocomplete="off"
                      spellcheck={false}
                      aria-label={`${column.header}, row ${row + FIRST_ROW}`}
                      aria-invalid={faults.some((it) => it.row === row && (it.column ?? at) === at)}
                      placeholder={rows[row]?.some(Boolean) ? blank(column.role) : undefined}
                      value={rows[row]?.[at] ?? ""}
                      onInput={({ currentTarget: { value } }) =>
                        update((job) => fill(job, side, row, at, [[value]]), `${side} ${row} ${at}`)
                      }
                      onKeyDown={(event) => {
                        const step = STEPS[event.key];
                        if (step && !event.ctrlKey && !event.metaKey && !event.isComposing) {
                          event.preventDefault();
                          focus(row + step, event.key === "Enter" ? 0 : at);
                        }
                      }}
                      onPaste={onPaste(row, at)}
                    />
                  </td>
                ))}
                <td class="remove">
                  {row < rows.length && (
                    <button
                      type="button"
                      aria-label={`Remove row ${row + FIRST_ROW}`}
                      onClick={single(() => remove(row))}
                    >
                      ×
                    </button>
                  )}
                </td>
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      <Pager label={`Pages of the ${side}`} at={page} count={pages} turn={setPage} />
    </>
  );
}
