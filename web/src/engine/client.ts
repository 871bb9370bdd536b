/**
 * Calls the engine. Each call has a worker of its own, so ending the worker cancels the call and
 * frees its memory, and a call that traps leaves nothing behind.
 */

import type { Failure, FromWorker, Operations, ToWorker, Update } from "./protocol";
import { fromSeptets } from "./septets";

/** The bundled text of `worker.ts`, put here by the build. */
declare const WORKER_SOURCE: string;

const GIB = 2 ** 30;

export class EngineError extends Error {
  constructor(readonly failure: Failure) {
    super(failure.kind);
  }
}

export function failureOf(error: unknown): Failure {
  return error instanceof EngineError
    ? error.failure
    : { kind: "internal", message: String(error), remedies: [] };
}

/**
 * The bytes that a job's tables may take: a quarter of the device's memory, where the browser
 * tells it. WebAssembly has 4 GiB of addresses, and a table that grows is held twice for a moment.
 */
function memoryLimit(): number {
  const { deviceMemory = 4 } = navigator as { deviceMemory?: number };
  return Math.floor(Math.min(deviceMemory / 4, 1.5) * GIB);
}

/** The page holds the module gzipped, as text. */
async function load(): Promise<{ module: WebAssembly.Module; script: string }> {
  const packed = fromSeptets(document.getElementById("engine")?.textContent ?? "");
  const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"));
  return {
    module: await WebAssembly.compile(await new Response(stream).arrayBuffer()),
    script: URL.createObjectURL(new Blob([WORKER_SOURCE], { type: "text/javascript" })),
  };
}

let loaded: ReturnType<typeof load> | undefined;

/** The request as JSON, with each file replaced by its position among the attachments. */
function encode(request: object): Omit<ToWorker, "module"> {
  const attachments: Blob[] = [];
  const json = JSON.stringify(request, (_, value: unknown) => {
    if (value instanceof Blob) {
      return attachments.push(value) - 1;
    }
    return typeof value === "string" ? value.toWellFormed() : value;
  });
  return { request: json, attachments };
}

export interface CallOptions {
  signal?: AbortSignal;
  onUpdate?: (update: Update) => void;
}

export async function call<Name extends keyof Operations>(
  name: Name,
  parameters: Operations[Name][0],
  { signal, onUpdate }: CallOptions = {},
): Promise<{ result: Operations[Name][1]; files: Blob[] }> {
  const { module, script } = await (loaded ??= load());
  signal?.throwIfAborted();
  const worker = new Worker(script);
  try {
    return await new Promise((resolve, reject) => {
      signal?.addEventListener("abort", () => {
        reject(new DOMException("the call was stopped", "AbortError"));
      });
      worker.onerror = ({ message }) => {
        reject(new Error(message));
      };
      worker.onmessage = ({ data }: MessageEvent<FromWorker>) => {
        if (data.event === "done") {
          resolve({ result: data.result as Operations[Name][1], files: data.files });
        } else if (data.event === "failed") {
          reject(new EngineError(data.failure));
        } else {
          onUpdate?.(data);
        }
      };
      const request = { memory: memoryLimit(), operation: { [name]: parameters } };
      worker.postMessage({ module, ...encode(request) } satisfies ToWorker);
    });
  } finally {
    worker.terminate();
  }
}
