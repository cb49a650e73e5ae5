root: true
extends: eslint:recommended
env: {browser: true, es6: true}
parserOptions: {ecmaVersion: 2020, sourceType: module}
globals: {L: readonly}
rules:
  eqeqeq: error
  max-len: [error, 120]
  max-lines-per-function: [error, 50]
  no-var: error
  prefer-const: error
  quotes: [error, single, avoid-escape]
  semi: error
  # Ids and warnings stay text.
  no-restricted-syntax:
    - error
    - selector: Identifier[name=/^(innerHTML|outerHTML|insertAdjacentHTML|bindPopup|bindTooltip)$/]
      message: This takes markup. Use setText from dom.js.
