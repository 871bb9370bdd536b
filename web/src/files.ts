/** Files on their way into the page and out of it. */

import { useState } from "preact/hooks";
import { EngineError } from "./engine/client";
import { storedFile, type StoredFile } from "./job/job";

/** A file is held several times over while it is read, and once more in the browser's storage. */
const LARGEST_FILE = 256 * 2 ** 20;
/** Long enough for the user to answer the browser's question of where to save. */
const LINK_LIFETIME_MS = 600_000;

export async function takeFile(file: File): Promise<StoredFile> {
  if (file.size > LARGEST_FILE) {
    const message = `${file.name} is larger than the 256 MiB that this page opens`;
    throw new EngineError({ kind: "limit", message, remedies: [] });
  }
  try {
    // A copy no longer depends on what happens to the file on the disk.
    return storedFile(file.name, await file.arrayBuffer());
  } catch {
    const message = `${file.name} cannot be opened`;
    const remedies = ["choose a file, not a folder, and wait until it is saved in full"];
    throw new EngineError({ kind: "input", message, remedies });
  }
}

export function download(name: string, content: Blob | undefined): void {
  const link = document.createElement("a");
  link.download = name;
  // Without a type of its own, a browser may add `.txt` to the name.
  link.href = URL.createObjectURL(new Blob([content ?? ""], { type: "application/octet-stream" }));
  link.click();
  setTimeout(() => {
    URL.revokeObjectURL(link.href);
  }, LINK_LIFETIME_MS);
}

/** The attributes that make an element take dropped files. The innermost such element gets them. */
export function useDrop(onFiles: (files: File[]) => void) {
  const [isOver, setOver] = useState(false);
  const claim = (event: DragEvent) => {
    const isFree = !event.defaultPrevented && event.dataTransfer?.types.includes("Files") === true;
    if (isFree) {
      event.preventDefault();
    }
    return isFree;
  };
  return {
    "data-dropping": isOver ? "" : undefined,
    onDragOver: (event: DragEvent) => {
      setOver(claim(event));
    },
    onDragLeave: () => {
      setOver(false);
    },
    onDrop: (event: DragEvent) => {
      setOver(false);
      if (claim(event)) {
        onFiles([...(event.dataTransfer?.files ?? [])]);
      }
    },
  };
}
