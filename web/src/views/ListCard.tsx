/** The parts or the stock: a table, or a file that no table holds. */

import { declared, optionNamed } from "../engine/declared";
import type { Reading, Side } from "../engine/protocol";
import { useDrop } from "../files";
import { EMPTY_JOB, reopen, replaceList, setListOption, type Job, type Update } from "../job/job";
import type { Target } from "../job/place";
import { cutFromBars, cutFromSheets, isOfSheets, suits } from "../job/sheets";
import { addColumn, setColumn } from "../job/table";
import { roleLabels, UNIT_NAMES, wordsFor } from "../wording";
import { Columns, PartsAsRead } from "./Columns";
import { Checkbox, FileButton, Menu, Options, type Choices } from "./controls";
import { columnsAsRead, Grid } from "./Grid";
import { OptionControl } from "./OptionControl";

const HINTS: Record<Side, string> = {
  parts:
    "Type, paste from a spreadsheet, or drop a file. Lengths such as 1980, 1.98\u00a0m or 31\u00a07/8.",
  stock: "A length is enough. Offcuts that you own have a price of 0.",
};

const HINTS_FOR_SHEETS: Record<Side, string> = {
  parts: "Type, paste or drop a file. With “yes” under Grain, a part’s length follows the sheet’s.",
  stock: "A length and a width are enough. Offcuts that you own have a price of 0.",
};

const ENCODINGS = [
  ...["utf-8", "utf-16le", "windows-1250", "windows-1251", "windows-1252", "windows-1253"],
  ...["windows-1254", "windows-1257", "koi8-r", "macintosh", "shift_jis", "gbk", "big5", "euc-kr"],
];

interface Props {
  job: Job;
  side: Side;
  reading: Reading;
  isCut: boolean;
  update: Update;
  onFiles: (files: File[], target: Target) => void;
  onPasting: (work: Promise<void>) => void;
  onList: (text: string) => void;
}

export function ListCard(props: Props) {
  const { job, side, reading, isCut, update, onFiles } = props;
  const ownStock = side === "stock" ? reading.ownStock : "none";
  const isGiven = ownStock === "fixed" || (ownStock === "optional" && job.preferOwnStock);
  const Editor = job[side].file ? Opened : Tabled;
  const drop = useDrop((files) => onFiles(files, { kind: side }));
  return (
    <section id={side} class="card" aria-labelledby={`${side}-title`} {...drop}>
      <header>
        <h2 id={`${side}-title`}>
          <span class="step" aria-hidden="true">
            {side === "parts" ? 1 : 2}
          </span>
          {wordsFor(isCut)[side]}
        </h2>
        {side === "parts" && isCut && reading.ownStock !== "fixed" && <StockKind {...props} />}
        {!isGiven && (
          <FileButton
            label="Open a file"
            multiple
            onFiles={(files) => onFiles(files, { kind: side, isAskedFor: files.length === 1 })}
          />
        )}
      </header>
      {ownStock === "fixed" && <p class="hint">The stock is part of the job above.</p>}
      {ownStock === "optional" && (
        <Checkbox
          label="Use the stock that came with the parts"
          value={job.preferOwnStock}
          onChange={(preferOwnStock) => update((job) => ({ ...job, preferOwnStock }))}
        />
      )}
      {!isGiven && <Editor {...props} />}
      <Columns side={side} isCut={isCut} columns={reading.columns} update={update} />
      {!isGiven && <FileChoices {...props} />}
      {side === "parts" && job.parts.file && reading.summary && (
        <PartsAsRead summary={reading.summary} />
      )}
    </section>
  );
}

function StockKind({ job, reading, update }: Props) {
  const kinds: Choices = [
    ["bars", "Cut from bars"],
    ["sheets", "Cut from sheets"],
  ];
  return (
    <select
      class="stock-kind"
      aria-label="Cut from"
      value={isOfSheets(job, reading) ? "sheets" : "bars"}
      onChange={({ currentTarget }) =>
        update(currentTarget.value === "sheets" ? cutFromSheets : cutFromBars)
      }
    >
      <Options choices={kinds} />
    </select>
  );
}

/** `read` is the unit that the reader takes if none is chosen. */
function UnitMenu(props: { value: string; read: string; onChange: (unit: string) => void }) {
  const { value, read, onChange } = props;
  const automatic = !value && read ? `Unit: ${UNIT_NAMES[read] ?? read}` : "Unit: automatic";
  const units: Choices = Object.entries({ ...(value && { [value]: value }), ...UNIT_NAMES });
  return (
    <select
      aria-label="Unit"
      value={value}
      onChange={({ currentTarget }) => onChange(currentTarget.value)}
    >
      <Options choices={[["", automatic], ...units]} />
    </select>
  );
}

function Tabled(props: Props) {
  const { job, side, reading, isCut, update } = props;
  const columns = columnsAsRead(job[side], side, reading);
  const at = columns.findIndex(({ role }) => role === "size");
  const labels = roleLabels(side, isCut);
  const isSheets = isOfSheets(job, reading);
  const addable = Object.entries(labels).filter(
    ([role]) =>
      role !== "ignore" &&
      suits(role, isSheets) &&
      (["dimension", "used", "min_load", "banding"].includes(role) ||
        columns.every((it) => it.role !== role)),
  );
  return (
    <>
      <Grid {...props} />
      <div class="below">
        {isCut && at >= 0 && (
          <UnitMenu
            value={job[side].table.columns[at]?.unit ?? ""}
            read={
              [columns[at]?.unit, side === "parts" ? reading.summary?.unit : ""].find(Boolean) ?? ""
            }
            onChange={(unit) => update((job) => setColumn(job, side, at, { unit }))}
          />
        )}
        <select
          aria-label="Add a column"
          value=""
          onChange={({ currentTarget: { value: role } }) =>
            update((job) => addColumn(job, side, labels[role] ?? role, role))
          }
        >
          <Options choices={[["", "Add a column"], ...addable]} />
        </select>
        {isCut && <p class="hint">{(isSheets ? HINTS_FOR_SHEETS : HINTS)[side]}</p>}
      </div>
    </>
  );
}

function Opened({ job, side, reading, update }: Props) {
  const { file, settings } = job[side];
  const sizes = reading.columns.find((column) => column.side === side && column.role === "size");
  const unit = settings.find(({ option }) => option === "unit")?.value ?? "";
  const isAsked = reading.questions.some(({ chosen }) => chosen === null);
  return (
    <div class="dropzone">
      <p>
        <strong>{file?.name}</strong>
        <small>
          {isAsked
            ? "Answer the questions about it."
            : "It is read as it is, since it says more than a table can."}
        </small>
      </p>
      {side === "parts" && (sizes?.unit === "" || unit) && (
        <UnitMenu
          value={unit}
          read=""
          onChange={(value) => update((job) => setListOption(job, side, { option: "unit", value }))}
        />
      )}
      <button
        type="button"
        onClick={() => update((job) => replaceList(job, side, EMPTY_JOB[side]))}
      >
        Remove
      </button>
    </div>
  );
}

/** The options of reading a file. Changing one opens it again, in place of its table. */
function FileChoices({ job, side, reading, update }: Props) {
  const { file, settings, origin } = job[side];
  const source = file ? { file, settings, sheets: side === "parts" ? reading.sheets : [] } : origin;
  const isShared = side === "stock" && source?.file.id === job.parts.origin?.file.id;
  if (!source || isShared) {
    return null;
  }
  const bind = (option: string) => ({
    key: option,
    value: source.settings.find((it) => it.option === option)?.value ?? "",
    onChange: (value: string) =>
      update((job) => setListOption(reopen(job, side), side, { option, value })),
  });
  const menu = (option: string, values: string[], unset = "Automatic") => (
    <Menu
      {...bind(option)}
      label={optionNamed(option)?.label ?? option}
      choices={[["", unset], ...values.map((value): [string, string] => [value, value])]}
    />
  );
  const layouts = declared.reading.filter(({ name }) => ["input_format", "numbers"].includes(name));
  const isOfParts = side === "parts" && file !== null;
  return (
    <details open={isOfParts && (reading.instances.length > 1 || reading.failures.length > 0)}>
      <summary>How to read {source.file.name}</summary>
      <div class="fields wide">
        {source.sheets.length > 1 && [
          menu("sheet", source.sheets),
          menu("bins_sheet", source.sheets),
        ]}
        {isOfParts && reading.instances.length > 1 && menu("pick", reading.instances, "Choose…")}
        {source.sheets.length === 0 && menu("encoding", ENCODINGS)}
        {isOfParts &&
          layouts.map((option) => {
            const { key, value, onChange } = bind(option.name);
            return (
              <OptionControl
                key={key}
                option={option}
                value={value || undefined}
                onChange={onChange}
              />
            );
          })}
      </div>
      {origin && <p class="hint">A change opens the file again. Undo brings your edits back.</p>}
    </details>
  );
}
