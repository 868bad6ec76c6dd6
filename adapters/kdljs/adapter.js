// Lets `polyq conformance --exec` test the KQL engine of kdljs.

import { parse, query } from "kdljs";
import { messageOf, serve, textIn } from "../protocol.js";

/**
 * A node as the case files write it.
 * @param {import("kdljs").Node} node
 * @returns {object}
 */
function written({ name, tags, values, properties, children }) {
  return { name, tag: tags.name ?? null, values, props: properties, children: children.map(written) };
}

await serve(["kql"], (request) => {
  // kdljs has no call that only parses a query, so that is done on an empty document.
  const text = request.call === "parse" ? "" : textIn(request, "kdl");
  if (text === undefined) {
    return { skip: "it reads only KDL" };
  }
  const { output, errors } = parse(text);
  if (output === undefined || errors.length > 0) {
    return { error: "invalid-document", message: messageOf(errors[0]) };
  }
  try {
    const nodes = query(output, request.expression);
    return { result: request.call === "parse" ? null : nodes.map(written) };
  } catch (thrown) {
    const message = messageOf(thrown);
    if (message.endsWith("not supported yet.")) {
      return { skip: message };
    }
    return { error: thrown instanceof TypeError ? "invalid-type" : "syntax", message };
  }
});
