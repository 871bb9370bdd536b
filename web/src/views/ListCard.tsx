/** The parts or the stock: typed, pasted or from a file. */

import { declared, optionNamed } from "../engine/declared";
import type { Reading, Side } from "../engine/protocol";
import { useDrop } from "../files";
import { editList, replaceList, setOption, type Job, type List, type Update } from "../job/job";
import { UNIT_NAMES } from "../wording";
import { Columns, PartsAsRead } from "./Columns";
import { Checkbox, FileButton, Menu, Options, type Choices } from "./controls";
import { Grid } from "./Grid";
import { OptionControl } from "./OptionControl";

const TEXTS = {
  parts: {
    step: 1,
    title: "Parts to cut",
    sample: "Part\tLength\tQuantity\npost\t1980\t8\nrail\t870\t7",
    typed: "Such as 1980, 1.98 m, 31 7/8 or 4' 2\"",
    files: "Excel, OpenDocument, CSV, a saved job or any instance file",
  },
  stock: {
    step: 2,
    title: "Stock to cut from",
    sample: "Length\tPrice\tIn stock\n6000\t38.90\n2350\t0\t2",
    typed: "A length is enough. Offcuts that you own have a price of 0.",
    files: "Excel, OpenDocument or CSV",
  },
};

const MODES: [List["mode"], string][] = [
  ["table", "Type"],
  ["text", "Paste"],
  ["file", "File"],
];

const UNITS: Choices = [...Object.entries(UNIT_NAMES), ["", "no unit"]];

/** The options of reading whose menus are filled from the file, or by the page. */
const OWN_MENUS = ["sheet", "bins_sheet", "pick", "encoding", "unit"];
const ENCODINGS = [
  ...["utf-8", "utf-16le", "windows-1250", "windows-1251", "windows-1252", "windows-1253"],
  ...["windows-1254", "windows-1257", "koi8-r", "macintosh", "shift_jis", "gbk", "big5", "euc-kr"],
];

interface Props {
  job: Job;
  side: Side;
  reading: Reading;
  update: Update;
  onFiles: (files: File[]) => void;
}

export function ListCard(props: Props) {
  const { job, side, reading, update, onFiles } = props;
  const { step, title } = TEXTS[side];
  const { mode } = job[side];
  const ownStock = side === "stock" ? reading.ownStock : "none";
  const isGiven = ownStock === "fixed" || (ownStock === "optional" && job.preferOwnStock);
  const sizes = reading.columns.find((column) => column.side === side && column.role === "size");
  const lacksUnit = sizes?.unit === "" || job.options.unit !== undefined;
  const Editor = { table: Typed, text: Pasted, file: Opened }[mode];
  return (
    <section class="card" aria-labelledby={`${side}-title`} {...useDrop(onFiles)}>
      <header>
        <h2 id={`${side}-title`}>
          <span class="step" aria-hidden="true">
            {step}
          </span>
          {title}
        </h2>
        {!isGiven && (
          <div class="modes" role="radiogroup" aria-label={`How to give the ${side}`}>
            {MODES.map(([value, label]) => (
              <label key={value}>
                <input
                  type="radio"
                  name={`${side}-mode`}
                  checked={mode === value}
                  onChange={() => update((job) => replaceList(job, side, { mode: value }))}
                />
                {label}
              </label>
            ))}
          </div>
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
      {(isGiven || mode !== "table") && (
        <Columns job={job} side={side} columns={reading.columns} update={update} />
      )}
      {side === "parts" && mode !== "table" && lacksUnit && (
        <div class="below">
          <p class="hint">The list does not say its unit.</p>
          <select
            aria-label="Unit"
            value={job.options.unit ?? ""}
            onChange={({ currentTarget: { value } }) =>
              update((job) => setOption(job, "unit", value))
            }
          >
            <Options choices={UNITS} />
          </select>
        </div>
      )}
      {side === "parts" && mode !== "table" && reading.summary && (
        <PartsAsRead summary={reading.summary} />
      )}
    </section>
  );
}

function Typed({ job, side, reading, update }: Props) {
  const place = reading.failure?.place;
  return (
    <>
      <Grid
        job={job}
        side={side}
        update={update}
        faultyRow={place?.side === side ? place.row : null}
      />
      <div class="below">
        <p class="hint">{TEXTS[side].typed}</p>
        {side === "parts" && (
          <select
            aria-label="Unit"
            value={job.unit}
            onChange={({ currentTarget: { value } }) => update((job) => ({ ...job, unit: value }))}
          >
            <Options choices={UNITS} />
          </select>
        )}
      </div>
    </>
  );
}

function Pasted({ job, side, update }: Props) {
  return (
    <>
      <p class="hint">Paste the cells from your spreadsheet, with their headings.</p>
      <textarea
        aria-label={`Pasted ${side}`}
        rows={side === "parts" ? 6 : 4}
        wrap="off"
        spellcheck={false}
        placeholder={TEXTS[side].sample}
        value={job[side].text}
        onInput={({ currentTarget: { value: text }, inputType }) => {
          const isNew = inputType === "insertFromPaste" || text === "";
          update((job) => (isNew ? replaceList : editList)(job, side, { text }));
        }}
      />
    </>
  );
}

function Opened({ job, side, reading, update, onFiles }: Props) {
  const { file } = job[side];
  const menu = (option: string, values: string[], unset = "Automatic") => (
    <Menu
      label={optionNamed(option)?.label ?? option}
      choices={[["", unset], ...values.map((value): [string, string] => [value, value])]}
      value={job.options[option] ?? ""}
      onChange={(value) => update((job) => setOption(job, option, value))}
    />
  );
  return (
    <>
      <div class="dropzone">
        <p>
          <strong>{file ? file.name : "Drop a file here"}</strong>
          <small>{TEXTS[side].files}</small>
        </p>
        <FileButton label={file ? "Choose another" : "Choose a file"} onFiles={onFiles} />
      </div>
      {side === "parts" && file && (
        <div class="fields">
          {reading.sheets.length > 1 && menu("sheet", reading.sheets)}
          {reading.sheets.length > 1 && menu("bins_sheet", reading.sheets)}
          {reading.instances.length > 1 && menu("pick", reading.instances, "Choose…")}
          {reading.sheets.length === 0 && menu("encoding", ENCODINGS)}
        </div>
      )}
      {side === "parts" && file && (
        <details>
          <summary>How to read the file</summary>
          <div class="fields">
            {declared.reading
              .filter(
                ({ name, type }) => ["word", "text"].includes(type) && !OWN_MENUS.includes(name),
              )
              .map((option) => (
                <OptionControl
                  key={option.name}
                  option={option}
                  value={job.options[option.name]}
                  onChange={(value) => update((job) => setOption(job, option.name, value))}
                />
              ))}
          </div>
        </details>
      )}
    </>
  );
}
