// Follows GET /events. It is read with fetch(), as EventSource cannot send the token in a header.
//
// A browser opens only six connections to one host, so the tabs share a stream. Each starts one,
// passes on what it reads, and gives it up on hearing from an older tab.
import { headers, parseFields } from "./gateway.js";

/** @typedef {import("./gateway.js").Fields} Fields */
/** @typedef {"connecting" | "gatewayDown" | "crowded" | "locked"} Trouble */
/** @typedef {{born: number, events?: Record<string, string>, trouble?: Trouble}} Message */

const RETRY_MS = 1000;
const SILENCE_MS = 6000; // jlx-web sends something every two seconds

const born = Date.now() + Math.random();

/**
 * @param {AbortSignal} signal
 * @param {(events: Record<string, string>) => void} onEvents Called for any bytes that come.
 * @returns {Promise<Trouble>} Why the stream ended. It rejects if it broke.
 */
async function readStream(signal, onEvents) {
  const response = await fetch("events", { headers: headers(), signal });
  if (response.status === 401) return "locked";
  if (!response.ok || !response.body) {
    return (await response.text()).startsWith("ERR limit") ? "crowded" : "gatewayDown";
  }
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const texts = (rest + chunk.value).split("\n\n");
    rest = texts.pop() ?? "";
    const matches = texts.map((text) => /^event: (\w+)\ndata: (.*)$/.exec(text));
    onEvents(Object.fromEntries(matches.filter(Boolean).map((match) => match.slice(1))));
  }
  return "gatewayDown";
}

/**
 * @param {(name: string, fields: Fields) => void} onEvent
 * @returns {Promise<Trouble>} Why the events ended.
 */
function readShared(onEvent) {
  // Only tabs with the same token hear one another.
  const tabs = window.BroadcastChannel && new BroadcastChannel(`jlx ${headers().Authorization}`);
  const stream = new AbortController();
  /** @type {Record<string, string>} */
  const newest = {};
  let source = born;
  let watchdog = 0;
  return new Promise((resolve) => {
    const end = (/** @type {Trouble} */ trouble) => {
      if (!stream.signal.aborted) tabs?.postMessage({ born, trouble });
      stream.abort();
      tabs?.close();
      clearTimeout(watchdog);
      removeEventListener("pagehide", leave);
      resolve(trouble);
    };
    const leave = () => end("connecting");
    const take = (/** @type {Record<string, string>} */ events) => {
      clearTimeout(watchdog);
      watchdog = setTimeout(() => end(source === born ? "gatewayDown" : "connecting"), SILENCE_MS);
      for (const [name, data] of Object.entries(events)) onEvent(name, parseFields(data));
    };
    const pass = (/** @type {Record<string, string>} */ events) => {
      if (stream.signal.aborted) return;
      Object.assign(newest, events);
      tabs?.postMessage({ born, events });
      take(events);
    };
    const hear = (/** @type {Message} */ message) => {
      if (message.trouble) {
        if (message.born === source) end(message.trouble);
      } else if (message.born <= source) {
        source = message.born;
        stream.abort();
        take(message.events ?? {});
      } else if (source === born) {
        tabs?.postMessage({ born, events: newest });
      }
    };
    tabs?.addEventListener("message", (event) => hear(event.data));
    addEventListener("pagehide", leave);
    pass({}); // an older tab answers this with all that it has
    readStream(stream.signal, pass)
      .catch(() => "gatewayDown")
      .then((trouble) => stream.signal.aborted || end(trouble));
  });
}

/**
 * Follows the events through every outage, and ends only when a token is needed.
 * @param {(name: string, fields: Fields) => void} onEvent
 * @param {(trouble: Trouble) => void} onTrouble
 * @returns {Promise<void>}
 */
export async function follow(onEvent, onTrouble) {
  for (;;) {
    const trouble = await readShared(onEvent);
    onTrouble(trouble);
    if (trouble === "locked") return;
    await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
  }
}
