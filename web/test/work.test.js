import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { progressFile, readProgressFile } from "../src/state/work.js";

const code = { kind: "code", page: "a", place: "b", text: "1 / 2", time: "", earlier: ["0"] };

test("a file gives back what was put in it", () => {
  const work = [code, { kind: "entries", page: "a", place: "c", entries: ["A"] }];
  assert.deepEqual(readProgressFile(progressFile(["one"], work)), { solved: ["one"], work });
});

test("a file of version 1 is read", () => {
  const text = readFileSync(new URL("../../tests/formats/v1/progress.json", import.meta.url));
  assert.deepEqual(readProgressFile(`${text}`), { solved: ["vif-from-r2"], work: [] });
});

test("a newer file is refused as such", () => {
  assert.throws(() => readProgressFile('{"version": 3}'), /newer version/);
});

test("a damaged file is refused whole", () => {
  const withWork = (...work) => JSON.stringify({ version: 2, solved: {}, work });
  const damaged = [
    ...["", "null", "[1]", '{"version": "1", "solved": {}}', '{"version": 1, "solved": []}'],
    progressFile(["one"], [code]).slice(0, -9),
    withWork(code, null),
    withWork({ ...code, text: 3 }),
    withWork({ ...code, earlier: [null] }),
    withWork({ ...code, kind: "drawn" }),
    withWork({ kind: "cases", page: "a", place: "b", opened: [{ seed: -1, fingerprint: "" }] }),
  ];
  for (const text of damaged) assert.throws(() => readProgressFile(text), /damaged/, text);
});
