// The page of `polyq conformance --report html`, in a browser. scripts/test-report runs this.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

/** Text that would add elements, and run a script, wherever it is left unescaped. */
const MARKUP = `"></pre><img src=x onerror="document.title='ran'"><b>&amp;`;
const FOLDER = resolve("target/report");

const suite = [
  {
    comment: "paths",
    given: { a: 1 },
    cases: [
      { expression: "a", result: 1 },
      { expression: "b", result: null },
    ],
  },
  {
    comment: MARKUP,
    given: MARKUP,
    tags: [MARKUP],
    cases: [
      { comment: MARKUP, expression: `@ || '${MARKUP.replaceAll("'", "")}'`, result: MARKUP },
      { dialect: "expr", expression: "1 + 1", result: 2 },
    ],
  },
];

mkdirSync(FOLDER, { recursive: true });
writeFileSync(`${FOLDER}/<b>cases.json`, JSON.stringify(suite));
const peers = [
  ["jmespath.js", `node "${resolve("adapters/jmespath-js/adapter.js")}"`],
  [MARKUP, `while read -r _; do echo '{"result": 1}'; done`],
].flatMap(([name, command]) => ["--name", name, "--exec", command]);
const polyq = resolve(process.env.POLYQ ?? "target/debug/polyq");
const ran = spawnSync(polyq, ["conformance", "--report", "html", "--with-polyq", ...peers, "<b>cases.json"], {
  cwd: FOLDER,
});
assert.equal(ran.status, 1, String(ran.stderr));
writeFileSync(`${FOLDER}/index.html`, ran.stdout);

const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM,
  args: ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"],
});
after(() => browser.close());

/** Opens the report, without its own policy, which would hide a script or a request that slipped in. */
async function open() {
  const page = await browser.newPage({ bypassCSP: true });
  /** @type {string[]} */
  const requests = [];
  page.on("request", (request) => requests.push(request.url()));
  await page.goto(pathToFileURL(`${FOLDER}/index.html`).href);
  return { page, requests };
}

test("the table sets implementations against features", async () => {
  const { page } = await open();
  assert.deepEqual(await page.locator("thead th").allInnerTexts(), ["Feature", "polyq", "jmespath.js", MARKUP]);
  assert.deepEqual(await page.locator(".feature th").allInnerTexts(), ["paths", MARKUP]);
  const cells = ["2/2", "2/2", "1/2", "2/2", "1/1", "0/2"];
  assert.deepEqual(await page.locator(".feature td").allInnerTexts(), cells);
  await page.screenshot({ path: `${FOLDER}/table.png` });
});

test("a failing case is one click away, and so is the way back", async () => {
  const { page } = await open();
  const shown = page.locator("article").filter({ visible: true });
  assert.equal(await shown.count(), 0);
  await page.getByRole("link", { name: "1/2" }).click();
  assert.equal(await shown.locator(".query").innerText(), "b");
  assert.match(await shown.innerText(), /- null\n\+ 1/);
  await page.screenshot({ path: `${FOLDER}/case.png` });
  await page.getByRole("link", { name: "Back to the table" }).click();
  assert.equal(await shown.count(), 0);
});

test("all text is escaped, and nothing is loaded", async () => {
  const { page, requests } = await open();
  await page.locator(".feature").getByRole("link", { name: "0/2" }).click();
  assert.ok((await page.locator("section:target h3").first().innerText()).includes(MARKUP));
  assert.equal(await page.locator("img, b, script").count(), 0);
  assert.equal(await page.title(), "Conformance report");
  assert.equal(requests.length, 1);
});
