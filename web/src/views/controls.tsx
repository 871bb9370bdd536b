/** Labelled form controls. */

import type { ComponentChildren } from "preact";
import { useId, useRef } from "preact/hooks";

interface Control<T> {
  label: string;
  hint?: string | undefined;
  isFaulty?: boolean | undefined;
  value: T;
  onChange: (value: T) => void;
}

export type Choices = [value: string, label: string][];

/** For a button that another takes the place of, so that a double click does not press both. */
export function single(act: () => void): (event: MouseEvent) => void {
  return ({ detail }) => {
    if (detail < 2) {
      act();
    }
  };
}

/** For a number in `unit`. A number keyboard has no letters and no slash for units and fractions. */
export function keyboardFor(typed: string, unit: string): "decimal" | "text" {
  return !["in", "ft"].includes(unit) && /^[\d.,]*$/.test(typed) ? "decimal" : "text";
}

/** Turns the pages of something long. `at` counts from 0. */
export function Pager(props: {
  label: string;
  at: number;
  count: number;
  turn: (to: number) => void;
}) {
  const { label, at, count, turn } = props;
  return count < 2 ? null : (
    <div class="buttons" role="group" aria-label={label}>
      <button type="button" disabled={at === 0} onClick={() => turn(at - 1)}>
        Previous
      </button>
      <select
        aria-label="Page"
        value={at}
        onChange={({ currentTarget }) => turn(Number(currentTarget.value))}
      >
        <Options
          choices={Array.from({ length: count }, (_, at) => [
            `${at}`,
            `Page ${at + 1} of ${count}`,
          ])}
        />
      </select>
      <button type="button" disabled={at === count - 1} onClick={() => turn(at + 1)}>
        Next
      </button>
    </div>
  );
}

function Labelled(props: {
  id: string;
  label: string;
  hint?: string | undefined;
  children: ComponentChildren;
}) {
  return (
    <div class="field">
      <label for={props.id}>{props.label}</label>
      {props.children}
      <small id={`${props.id}-hint`}>{props.hint}</small>
    </div>
  );
}

export function TextField(
  props: Control<string> & { placeholder: string; keyboard: "decimal" | "text" },
) {
  const id = useId();
  return (
    <Labelled id={id} label={props.label} hint={props.hint}>
      <input
        id={id}
        type="text"
        autocomplete="off"
        aria-describedby={`${id}-hint`}
        aria-invalid={props.isFaulty}
        inputMode={props.keyboard}
        placeholder={props.placeholder}
        value={props.value}
        onInput={({ currentTarget }) => props.onChange(currentTarget.value)}
      />
    </Labelled>
  );
}

export function Options({ choices }: { choices: Choices }) {
  return (
    <>
      {choices.map(([value, label]) => (
        <option key={value} value={value}>
          {label}
        </option>
      ))}
    </>
  );
}

export function Menu(props: Control<string> & { choices: Choices }) {
  const id = useId();
  return (
    <Labelled id={id} label={props.label} hint={props.hint}>
      <select
        id={id}
        aria-describedby={`${id}-hint`}
        aria-invalid={props.isFaulty}
        value={props.value}
        onChange={({ currentTarget }) => props.onChange(currentTarget.value)}
      >
        <Options choices={props.choices} />
      </select>
    </Labelled>
  );
}

export function Checkbox({ label, isFaulty, value, onChange }: Control<boolean>) {
  return (
    <label class="checkbox">
      <input
        type="checkbox"
        aria-invalid={isFaulty}
        checked={value}
        onChange={({ currentTarget }) => onChange(currentTarget.checked)}
      />
      {label}
    </label>
  );
}

export function FileButton(props: {
  label: string;
  multiple?: boolean;
  onFiles: (files: File[]) => void;
}) {
  const input = useRef<HTMLInputElement>(null);
  return (
    <>
      <button type="button" onClick={() => input.current?.click()}>
        {props.label}
      </button>
      <input
        ref={input}
        type="file"
        hidden
        multiple={props.multiple}
        onChange={({ currentTarget }) => {
          props.onFiles([...(currentTarget.files ?? [])]);
          // So that choosing the same file again, after it was edited, is a change too.
          currentTarget.value = "";
        }}
      />
    </>
  );
}
