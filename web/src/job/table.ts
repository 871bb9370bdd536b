/** The edits of a table. */

import type { Side, Table, TableColumn } from "../engine/protocol";
import type { Job } from "./job";

/** The roles that several columns may have. */
const SHARED_ROLES = ["group", "dimension", "ignore", "name", "used", "min_load", "banding"];

/** Settings about rows are forgotten, since the rows may have moved. */
function edit(job: Job, side: Side, change: Partial<Table>): Job {
  const { table, settings } = job[side];
  const kept = settings.filter(({ option }) => option !== "row");
  return { ...job, [side]: { ...job[side], table: { ...table, ...change }, settings: kept } };
}

/** Writes a block of cells whose first goes to `top` and `left`. The table grows to hold it. */
export function fill(job: Job, side: Side, top: number, left: number, block: string[][]): Job {
  const old = job[side].table;
  const width = block.reduce((most, row) => Math.max(most, left + row.length), old.columns.length);
  const columns = Array.from(
    { length: width },
    (_, at) => old.columns[at] ?? { header: `Column ${at + 1}`, role: "", unit: "" },
  );
  const rows = Array.from({ length: Math.max(old.rows.length, top + block.length) }, (_, at) => {
    const [row = [], cells] = [old.rows[at], block[at - top]];
    return cells ? columns.map((_, column) => cells[column - left] ?? row[column] ?? "") : row;
  });
  return edit(job, side, { columns, rows });
}

export function removeRow(job: Job, side: Side, row: number): Job {
  return edit(job, side, { rows: job[side].table.rows.toSpliced(row, 1) });
}

export function addColumn(job: Job, side: Side, header: string, role: string): Job {
  return edit(job, side, { columns: [...job[side].table.columns, { header, role, unit: "" }] });
}

export function setColumn(job: Job, side: Side, at: number, change: Partial<TableColumn>): Job {
  const { columns } = job[side].table;
  return edit(job, side, {
    columns: columns.map((it, own) => (own === at ? { ...it, ...change } : it)),
  });
}

/** A role that one column can have leaves the column at `from`, and takes its chosen unit along. */
export function setRole(job: Job, side: Side, at: number, role: string, from: number): Job {
  const former = job[side].table.columns[from];
  if (!former || from === at || SHARED_ROLES.includes(role)) {
    return setColumn(job, side, at, { role });
  }
  const freed = setColumn(job, side, from, { role: "ignore", unit: "" });
  return setColumn(freed, side, at, { role, unit: former.unit });
}
