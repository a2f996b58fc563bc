import js from "@eslint/js";
import globals from "globals";

const message = "Only src/state/store.js may keep anything, so that all of it can be saved.";
const storage = ["localStorage", "sessionStorage", "indexedDB"];

export default [
  js.configs.recommended,
  { files: ["*.js", "test*/**"], languageOptions: { globals: globals.node } },
  { files: ["src/**"], languageOptions: { globals: globals.browser } },
  {
    files: ["src/**"],
    // The marking page is no part of the site, and has a store of its own.
    ignores: ["src/state/storage.js", "src/state/store.js", "src/marking/drafts.js"],
    rules: {
      "no-restricted-globals": ["error", ...storage.map((name) => ({ name, message }))],
      "no-restricted-properties": ["error", ...storage.map((property) => ({ property, message }))],
      "no-restricted-imports": [
        "error",
        { patterns: [{ group: ["**/storage.js", "idb-keyval"], message }] },
      ],
    },
  },
];
