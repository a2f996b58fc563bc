// Marks the answers on standard input, for tests/site/test_checker_agreement.py.
import { json } from "node:stream/consumers";
import { check } from "../src/exercises/checker.js";

const { keys, replies, cases } = await json(process.stdin);
console.log(JSON.stringify(cases.map(([name, entries]) => check(keys[name], entries, replies))));
