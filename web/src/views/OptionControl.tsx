/** The control of any option that the library declares. */

import { useContext } from "preact/hooks";
import type { Declared } from "../engine/protocol";
import { IsCut, optionLabel } from "../wording";
import { Checkbox, keyboardFor, Menu, TextField, type Choices } from "./controls";

/** The word that takes back what a file says, for an option that may be left unset. */
const NONE = "none";

interface Props {
  option: Declared;
  /** What the user has set, if anything. */
  value: string | undefined;
  /** What the job's file says, if anything. It shows where the user has set nothing. */
  inherited?: string | undefined;
  hint?: string;
  /** The unit of a bare length. */
  unit?: string | undefined;
  isFaulty?: boolean;
  onChange: (value: string) => void;
}

export function OptionControl(props: Props) {
  const { option, value, inherited, hint, unit = "", isFaulty, onChange } = props;
  const label = optionLabel(option, useContext(IsCut));
  const unset = inherited ?? option.default?.toString();
  if (option.type === "switch") {
    const isOn = (value ?? unset) === "true";
    return (
      <Checkbox {...{ label, isFaulty }} value={isOn} onChange={(on) => onChange(String(on))} />
    );
  }
  const shared = { label, hint: hint ?? option.help, isFaulty, onChange };
  if (option.type === "word") {
    const none: Choices = option.default === null ? [[NONE, "No choice"]] : [];
    return <Menu {...shared} choices={[...none, ...option.of]} value={value ?? unset ?? NONE} />;
  }
  const isNumber = option.type === "length" || option.type === "count";
  const keyboard = isNumber
    ? keyboardFor(value ?? "", option.type === "length" ? unit : "")
    : "text";
  return (
    <TextField {...shared} keyboard={keyboard} placeholder={unset ?? NONE} value={value ?? ""} />
  );
}

export function isSwitch({ type }: Declared): boolean {
  return type === "switch";
}
