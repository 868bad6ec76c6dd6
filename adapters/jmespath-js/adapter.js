// Lets `polyq conformance --exec` test jmespath.js.

import jmespath from "jmespath";
import { messageOf, serve, textIn } from "../protocol.js";

/** The package exports `compile`, but its type declarations leave it out. */
const { compile, search } = /** @type {typeof jmespath & {compile(query: string): unknown}} */ (jmespath);

/**
 * jmespath.js tells its errors apart only by how their messages start.
 * @type {[string, string][]}
 */
const CODES = [
  ["Unknown function", "unknown-function"],
  ["ArgumentError", "invalid-arity"],
  ["TypeError", "invalid-type"],
];

await serve(["jmespath", "jmespath-py"], (request) => {
  try {
    compile(request.expression);
  } catch (thrown) {
    return { error: "syntax", message: messageOf(thrown) };
  }
  if (request.call === "parse") {
    return { result: null };
  }
  const text = textIn(request, "json");
  if (text === undefined && !("given" in request)) {
    return { skip: "it reads only JSON" };
  }
  try {
    const result = search(text === undefined ? request.given : JSON.parse(text), request.expression) ?? null;
    return { result: request.call === "select" ? [result ?? []].flat() : result };
  } catch (thrown) {
    const message = messageOf(thrown);
    return { error: CODES.find(([start]) => message.startsWith(start))?.[1] ?? "invalid-value", message };
  }
});
