import { expect, test } from 'vitest';
import { excerpt, Sheet } from '../../dist/results/hardware/cells.js';

function numbersOf(text) {
  const sheet = new Sheet('f', text);
  return sheet.lines.flatMap(({ cells, origin, commented }) =>
    commented ? [] : cells.map((cell) => sheet.number(cell, origin)),
  );
}

test.each([
  ['a decimal comma', '1,5;2', [1.5, 2]],
  ['thousands beside a decimal comma', '1.234;2,5', [1234, 2.5]],
  ['thousands beside a decimal point', '1,234\t2.5', [1234, 2.5]],
  ['both marks in one file', '1,5;2.5', [1.5, 2.5]],
  ['two separators, which cannot be decimal marks', '1,234,567;8', [1_234_567, 8]],
  ['a leading zero, which cannot be thousands', '0,125;1,500', [0.125, 1.5]],
  ['a comment, which tells nothing', '# 1,5;2,5\n1,234;2.5', [1234, 2.5]],
  ['spaces and apostrophes between thousands', "1\u00A0234;5'678", [1234, 5678]],
  ['quotes, a formula, a text mark and a percent sign', `"1,5";="2";'3;4 %`, [1.5, 2, 3, 4]],
  ['what was not measured', '1|n/a|-|#DIV/0!||2|||', [1, null, null, null, null, 2]],
  ['aligned columns', '  1    2e3\n\n', [1, 2000]],
  ["a spreadsheet's padding", `1,2${','.repeat(5000)}`, [1, 2]],
])('a sheet reads %s', (_, text, numbers) => {
  expect(numbersOf(text)).toEqual(numbers);
});

test.each([
  ['1;2\n\n1,234;5', /^f:3: "1,234" could hold a decimal mark or a thousands separator/],
  ['1;2;\u22123', /^f:1: "-3" is not a measurement/],
  ['1;2;1e999', /"1e999" is not a measurement/],
  ['1;2;0x10', /"0x10" is not a measurement/],
  [`1;2\n${'1;'.repeat(2500)}`, /^f:2: "\(a-line-of-5000-characters\)"/],
  ['1;2\n'.repeat(10_001), /^f:10001: a sweep has at most 10,000 lines/],
])('bad sheet %# is refused at its line', (text, message) => {
  expect(() => numbersOf(text)).toThrow(message);
});

test('a message quotes the first 60 characters of a line', () => {
  expect([60, 61].map((length) => excerpt({ text: 'x'.repeat(length) }))).toEqual([
    'x'.repeat(60),
    `${'x'.repeat(60)}…`,
  ]);
});
