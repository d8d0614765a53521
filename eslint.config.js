import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["**/vendor/", "**/swagger-ui/", "dist/", "test/"] },
  js.configs.recommended,
  {
    files: ["internal/api/page/**/*.js"],
    languageOptions: { globals: { ...globals.browser, uPlot: "readonly" } },
    rules: {
      eqeqeq: "error",
      "no-var": "error",
      "prefer-const": "error",
      "no-eval": "error",
      "no-implied-eval": "error",
      // Text from a file or a link must never be parsed as markup.
      "no-restricted-properties": ["error", ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({ property }))],
    },
  },
];
