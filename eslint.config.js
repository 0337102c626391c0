import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';

/** What each folder of the simulator may import, besides `config.ts` and its own files. */
const SIM = {
  measure: ['engine', 'net'],
  engine: [],
  sel4: ['engine'],
  net: ['engine'],
  tcp: ['engine', 'net'],
  wiring: ['net'],
  sddf: ['engine', 'sel4', 'net', 'tcp', 'wiring'],
  linux: ['engine', 'net'],
};

/** The same for the other layers. `io/` is open to all of them. */
const LAYERS = {
  io: [],
  spec: [
    'sim/config',
    'sim/composition',
    'sim/events',
    'sim/platform',
    'sim/wiring',
    'sim/sddf/apps',
    'sim/sddf/policies/plugin',
    'sim/engine/random',
    'sim/net/flow',
    'results/kinds',
    'results/stages',
    'results/metrics',
    'results/table',
    'results/caveats',
  ],
  results: [],
  run: ['spec', 'sim', 'results'],
  board: [
    'run',
    'spec',
    'results',
    'sim/config',
    'sim/composition',
    'sim/events',
    'sim/platform',
    'sim/engine/random',
    'sim/net/arrivals',
    'sim/net/sizes',
    'sim/sddf/apps',
  ],
  analysis: [
    'count',
    'results',
    'run',
    'spec',
    'sim/config',
    'sim/composition',
    'sim/events',
    'sim/platform',
    'sim/wiring',
    'sim/measurement',
    'sim/net/flow',
    'sim/engine/random',
  ],
  count: ['board', 'spec', 'results'],
  gate: ['run', 'spec', 'results', 'analysis', 'count', 'sim/composition', 'sim/events', 'sim/platform'],
  report: [
    'count',
    'results',
    'analysis',
    'sim/composition',
    'spec/sweep',
    'spec/assignments',
    'spec/presentation-schema',
  ],
};
const TOP = [...Object.keys(LAYERS), 'sim', 'cli', 'commands'];

/** Ways to save lines that cost the reader more than they save. */
const DENSE = [
  { selector: 'TemplateLiteral TemplateLiteral', message: 'Give the inner text a name.' },
  {
    selector: 'VariableDeclarator[id.type="ArrayPattern"] > ArrayExpression',
    message: 'Declare each on its own line.',
  },
  {
    selector: 'AssignmentExpression[left.type="ArrayPattern"] > ArrayExpression',
    message: 'Assign each on its own line.',
  },
  { selector: 'SpreadElement > :matches(ArrayExpression, ObjectExpression)', message: 'Write the items out.' },
];

const restrict = (files, patterns) => ({
  files,
  rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns }] },
});
const outsideSim = {
  regex: `^[^.]|^(\\.\\./)+(${TOP.join('|')})/`,
  message: 'The simulator uses no package, no Node API and no other layer.',
};

export default defineConfig(
  globalIgnores(['dist', 'results', 'reports', 'coverage', '.sddf-bench', 'test/compatibility/released*']),
  js.configs.recommended,
  { files: ['**/*.js', '**/*.cjs', '**/*.mjs'], languageOptions: { globals: globals.node } },
  { files: ['assets/*.js', 'test/browser/*.js'], languageOptions: { globals: globals.browser } },
  {
    files: ['test/**/*.js'],
    rules: {
      'no-restricted-syntax': [
        'error',
        {
          selector: `CallExpression[callee.property.name=/^to(Strict)?Equal$/] > ArrayExpression:has(> Literal[raw=/^(true|false)$/])`,
          message: 'A failure would read "false, expected true". Assert each fact by itself, or compare the values.',
        },
        {
          selector: `CallExpression[callee.object.callee.name='expect'][callee.object.arguments.0.type='ArrayExpression'][arguments.0.type='ArrayExpression']:not([callee.object.arguments.0.elements.0.type='SpreadElement'])`,
          message: 'Assert one fact at a time.',
        },
      ],
    },
  },
  { files: ['test/**/*.ts'], extends: [ts.configs.recommended] },
  {
    files: ['src/**/*.ts'],
    extends: [ts.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/restrict-template-expressions': [
        'error',
        { allowAny: false, allowNullish: true, allowNumber: true },
      ],
      // It takes a function that returns undefined, as a validator's `fail` does, for one that returns nothing.
      '@typescript-eslint/no-confusing-void-expression': 'off',
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true, argsIgnorePattern: '^_' }],
      '@typescript-eslint/consistent-type-imports': [
        'error',
        { fixStyle: 'inline-type-imports', disallowTypeAnnotations: false },
      ],
      'no-nested-ternary': 'error',
      'no-restricted-syntax': ['error', ...DENSE],
    },
  },
  {
    files: ['src/sim/**'],
    rules: { 'no-restricted-globals': ['error', 'process', 'Buffer', 'console', 'performance', 'Date'] },
  },
  restrict(['src/sim/*.ts'], [outsideSim]),
  ...Object.entries(SIM).map(([folder, allowed]) => {
    const others = Object.keys(SIM).filter((name) => name !== folder && !allowed.includes(name));
    return restrict(
      [`src/sim/${folder}/**`],
      [
        outsideSim,
        { regex: `^(\\.\\./)+(${others.join('|')})/`, allowTypeImports: true, message: 'See docs/architecture.md.' },
      ],
    );
  }),
  ...Object.entries(LAYERS).map(([layer, allowed]) => {
    const regex = `^(\\.\\./)+(?!${[layer, 'io', ...allowed].join('|')})(${TOP.join('|')})/`;
    return restrict([`src/${layer}/**`], [{ regex, allowTypeImports: true, message: 'See docs/architecture.md.' }]);
  }),
);
