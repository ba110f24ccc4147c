import js from "@eslint/js"
import globals from "globals"

// What app/server/scripts.py cannot join into one script.
const UNJOINABLE = [
  "ImportDefaultSpecifier, ImportNamespaceSpecifier, ImportExpression",
  "ImportDeclaration[specifiers.length=0]",
  "ExportDefaultDeclaration, ExportAllDeclaration, ExportSpecifier",
  "ExportNamedDeclaration > VariableDeclaration[kind!=const]",
]

export default [
  js.configs.recommended,
  {
    languageOptions: { globals: globals.browser },
    rules: {
      eqeqeq: "error",
      "no-var": "error",
      "prefer-const": "error",
      "no-restricted-syntax": ["error", ...UNJOINABLE],
    },
  },
]
