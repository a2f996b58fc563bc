import assert from "node:assert/strict";
import { test } from "node:test";
import {
  columnsIn,
  withOutcome,
  withoutRegressor,
  withRegressor,
} from "../src/own-data/formula.js";

const column = (name, term = name) => ({ name, term });
const [x, x2, y, log, by] = ["x", "x2", "y", "log", "by"].map((name) => column(name));
const spaced = column("a + b", "`a + b`");

test("a regressor is added to what was typed", () => {
  assert.equal(withRegressor("log(y) ~ I(x - 1)", x2), "log(y) ~ I(x - 1) + x2");
  assert.equal(withRegressor("y ~ x + ", spaced), "y ~ x + `a + b`");
  assert.equal(withRegressor("y", x), "y ~ x");
  assert.equal(withRegressor("", x), " ~ x");
  assert.equal(withRegressor("y ~ x2 - x", x), "y ~ x2 + x");
});

test("a regressor leaves with the terms that use it, and no others", () => {
  assert.equal(withoutRegressor("y ~ log(x) + x2 + x:x2 - 1", x), "y ~ x2 - 1");
  assert.equal(withoutRegressor("y ~ `a + b` + log(Q('a + b')) + x", spaced), "y ~ x");
  assert.equal(withoutRegressor("y ~ log(x) + log", log), "y ~ log(x)");
});

test("a new outcome keeps the old one's function", () => {
  assert.equal(withOutcome("log(y) ~ x + x2", x2, y), "log(x2) ~ x");
  assert.equal(withOutcome("log(Q('y')) ~ x", spaced, y), 'log(Q("a + b")) ~ x');
  assert.equal(withOutcome("gone ~ x", y), "y ~ x");
});

test("functions, keywords and quoted categories are no columns", () => {
  const found = columnsIn("log(y) ~ lag(x2, by=g) + I(g == 'x')", [x, x2, y, log, by]);
  assert.deepEqual(found, { outcomes: [y], regressors: [x2] });
});
