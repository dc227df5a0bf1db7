import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  { files: ["script/**/*.js", "site/*.js"], languageOptions: { globals: globals.browser } },
  { files: ["test/*.js", "site/build.js", "site/compare.js"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
];
