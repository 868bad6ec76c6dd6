// The adapter's side of the protocol of `polyq conformance --exec`.

import { readFileSync } from "node:fs";
import { createInterface } from "node:readline";

/**
 * @typedef {object} Request
 * @property {number} id
 * @property {"parse" | "eval" | "select"} call
 * @property {string} dialect
 * @property {string} expression
 * @property {unknown} [given]
 * @property {string} [text]
 * @property {string} [format]
 * @property {string} [file]
 */

/** @typedef {{result: unknown} | {error: string, message: string} | {skip: string}} Reply */

const UNDERSTOOD = ["id", "call", "dialect", "expression", "given", "text", "format", "file"];

/**
 * Answers the requests on standard input. It skips those of other dialects, and those with an option.
 * @param {string[]} dialects
 * @param {(request: Request) => Reply} answer
 */
export async function serve(dialects, answer) {
  for await (const line of createInterface({ input: process.stdin })) {
    /** @type {Request} */
    const request = JSON.parse(line);
    const option = Object.keys(request).find((key) => !UNDERSTOOD.includes(key));
    const lacking = dialects.includes(request.dialect) ? option : request.dialect;
    const reply = lacking ? { skip: `it has no \`${lacking}\`` } : answer(request);
    console.log(JSON.stringify({ id: request.id, ...reply }));
  }
}

/**
 * The text of the request's document, if that is written in `format`.
 * @param {Request} request
 * @param {string} format
 * @returns {string | undefined}
 */
export function textIn(request, format) {
  if (request.file?.endsWith(`.${format}`)) {
    return readFileSync(request.file, "utf8");
  }
  return request.format === format ? request.text : undefined;
}

/**
 * @param {unknown} thrown
 * @returns {string}
 */
export function messageOf(thrown) {
  return thrown instanceof Error ? thrown.message : String(thrown);
}
