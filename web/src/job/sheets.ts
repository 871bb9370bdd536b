/** Turning a job of bars into one of sheets, and back. */

import type { Reading, Side, Table, TableColumn } from "../engine/protocol";
import { isEmpty, isTyped, setOption, type Job, type List } from "./job";

/** The roles and the options that only sheets have, and those that sheets cannot have. */
const OF_SHEETS = ["width", "grain", "rotate", "banding", "stages", "first_cut", "rotation"];
const OF_ALL = [
  ...["name", "size", "demand", "group", "unit", "value", "multiplier", "include", "ignore"],
  ...["cost", "quantity", "kerf", "trim", "min_offcut", "minimize", "partial"],
];

const WIDTH: TableColumn = { header: "Width", role: "width", unit: "" };
const GRAIN: TableColumn = { header: "Grain", role: "grain", unit: "" };

/** Whether a role or an option has a meaning in such a job. */
export function suits(name: string, isSheets: boolean): boolean {
  return OF_ALL.includes(name) || OF_SHEETS.includes(name) === isSheets;
}

/** The reading cannot tell while the parts are empty, or before it has come. */
export function isOfSheets(job: Job, reading: Reading): boolean {
  return job.options.layout === "sheets" || reading.isSheets;
}

/** The table with `column` at `place`, or at its end. */
function withColumn({ columns, rows }: Table, column: TableColumn, place = columns.length): Table {
  return {
    columns: columns.toSpliced(place, 0, column),
    rows: rows.map((row) => (row.length > place ? row.toSpliced(place, 0, "") : row)),
  };
}

function hasColumn({ columns }: Table, { header, role }: TableColumn): boolean {
  return columns.some((it) => it.role === role || it.header.startsWith(header));
}

/** A typed list gets a width after its length, and parts get a grain. Any other stays as it is. */
function withSides(list: List, side: Side): List {
  let { table } = list;
  const length = table.columns.findIndex(({ header }) => header === "Length");
  if (!isTyped(list) || length < 0) {
    return list;
  }
  table = hasColumn(table, WIDTH) ? table : withColumn(table, WIDTH, length + 1);
  table = side === "stock" || hasColumn(table, GRAIN) ? table : withColumn(table, GRAIN);
  return { ...list, table };
}

/** The columns that only sheets have go if they are empty, and else stay unused. */
function withoutSides(list: List): List {
  const { columns, rows } = list.table;
  const isOwn = columns.map(({ role }) => OF_SHEETS.includes(role));
  const stays = isOwn.map((isOwn, at) => !isOwn || rows.some((row) => row[at]?.trim()));
  const unused = columns.map((it, at) => (isOwn[at] ? { ...it, role: "ignore" } : it));
  const kept = <T>(cells: T[]) => cells.filter((_, at) => stays[at]);
  return { ...list, table: { columns: kept(unused), rows: rows.map(kept) } };
}

export function cutFromSheets(job: Job): Job {
  const revived = (list: List): List => {
    const own = (it: TableColumn) => [WIDTH, GRAIN].find(({ header }) => header === it.header);
    const columns = list.table.columns.map((it) => ({ ...it, role: own(it)?.role ?? it.role }));
    return { ...list, table: { ...list.table, columns } };
  };
  const lists = {
    parts: withSides(revived(job.parts), "parts"),
    stock: withSides(revived(job.stock), "stock"),
  };
  return setOption({ ...job, ...lists }, "layout", "sheets");
}

export function cutFromBars(job: Job): Job {
  const options = Object.entries(job.options).filter(([name]) => suits(name, false));
  const lists = { parts: withoutSides(job.parts), stock: withoutSides(job.stock) };
  // A list that came with a width would be read as sheets again. A typed one stays open to that.
  const layout = isTyped(job.parts) ? "" : "vectors";
  return setOption({ ...job, ...lists, options: Object.fromEntries(options) }, "layout", layout);
}

/** For parts that turn out to be rectangles, the empty table of stock with a width. */
export function stockOfSheets({ stock }: Job, { isSheets }: Reading): List | null {
  const widened = withSides(stock, "stock");
  return isSheets && isEmpty(stock) && widened.table !== stock.table ? widened : null;
}
