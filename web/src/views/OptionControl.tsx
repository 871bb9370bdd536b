/** The control of any option that the library declares. */

import type { Declared } from "../engine/protocol";
import { Checkbox, Menu, TextField, type Choices } from "./controls";

/** The word that takes back what a file says, for an option that may be left unset. */
const NONE = "none";

interface Props {
  option: Declared;
  /** What the user has set, if anything. */
  value: string | undefined;
  /** What the job's file says, if anything. It shows where the user has set nothing. */
  inherited?: string | undefined;
  hint?: string;
  onChange: (value: string) => void;
}

export function OptionControl({ option, value, inherited, hint, onChange }: Props) {
  const { label } = option;
  const unset = inherited ?? option.default?.toString();
  if (option.type === "switch") {
    const isOn = (value ?? unset) === "true";
    return <Checkbox label={label} value={isOn} onChange={(on) => onChange(String(on))} />;
  }
  const shared = { label, hint: hint ?? option.help, onChange };
  if (option.type === "word") {
    const none: Choices = option.default === null ? [[NONE, "No choice"]] : [];
    return <Menu {...shared} choices={[...none, ...option.of]} value={value ?? unset ?? NONE} />;
  }
  return <TextField {...shared} placeholder={unset ?? NONE} value={value ?? ""} />;
}

export function isSwitch({ type }: Declared): boolean {
  return type === "switch";
}
