import css from "@eslint/css";
import js from "@eslint/js";
import baseline from "eslint-plugin-baseline-js";
import typescript from "typescript-eslint";

// The page keeps to what every browser had by the end of 2022, by the web-features tables, and to one
// later thing: DecompressionStream, which Safari has from 16.4 and Firefox from 113.
const YEAR = 2022;

export default [
  {
    files: ["**/*.js"],
    languageOptions: {
      parser: typescript.parser, // types tell a canvas's reset() from a form's
      parserOptions: { project: `${import.meta.dirname}/tsconfig.json` },
    },
    plugins: { baseline },
    rules: {
      ...js.configs.recommended.rules,
      "baseline/use-baseline": [
        "error",
        {
          available: YEAR,
          ignoreFeatures: ["compression-streams"],
          includeWebApis: { preset: "type-aware" },
          includeJsBuiltins: { preset: "type-aware" },
        },
      ],
      "no-undef": "off", // tsc knows the browser's names
      eqeqeq: "error",
      "prefer-const": ["error", { destructuring: "all" }],
      "one-var": ["error", "never"],
      curly: ["error", "multi-line"],
      "no-shadow": "error",
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({
          property,
          message: "A level's text must stay text.",
        })),
      ],
    },
  },
  {
    files: ["**/*.css"],
    language: "css/css",
    plugins: { css },
    rules: {
      "css/use-baseline": [
        "error",
        // A browser that lacks one of these only looks a little plainer.
        { available: YEAR, allowProperties: ["accent-color", "outline", "overscroll-behavior", "text-size-adjust"] },
      ],
    },
  },
];
