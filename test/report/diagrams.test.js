import { describe, expect, test } from 'vitest';
import { systemChart } from '../../dist/report/charts/system.js';
import { timelineChart } from '../../dist/report/charts/timeline.js';
import { resolvedSpec } from '../../dist/run/experiment.js';
import { specOf } from '../support.js';

describe("a system's picture", () => {
  const { layout } = resolvedSpec(specOf({ system: { kernel: 'smp', 'clients.A': { core: 2 }, 'clients.B': {} } }));
  function parts(oneColumn) {
    const [{ layer, width, height }] = systemChart(layout, 't', oneColumn).spec.concat;
    const [corners, boxes, arrows, labels, names, facts] = layer.map(({ data }) => data.values);
    return { width, height, corners, boxes, arrows, labels, names, facts };
  }
  const holds = (box, { x, y }, slack = 0) => x > box.x - slack && x < box.x2 + slack && y > box.y && y < box.y2;
  const boxAt = (boxes, point, slack) => boxes.find((box) => holds(box, point, slack))?.note;
  const priorityOf = ({ note }) => Number(/priority (\d+)/.exec(note)[1]);

  test.each([false, true])(
    'has a box for each PD, within the chart and clear of the others (one column: %s)',
    (one) => {
      const { width, height, boxes, names, facts } = parts(one);
      expect(boxes).toHaveLength(layout.pds.length);
      for (const a of boxes) {
        expect(a.x).toBeGreaterThan(0);
        expect(a.x2).toBeLessThan(width);
        expect(a.y).toBeGreaterThan(0);
        expect(a.y2).toBeLessThan(height);
        expect(boxes.filter((b) => a.x < b.x2 && b.x < a.x2 && a.y < b.y2 && b.y < a.y2)).toEqual([a]);
        for (const b of boxes) if (priorityOf(a) > priorityOf(b)) expect(a.y2).toBeLessThan(b.y);
      }
      names.forEach((name, i) => {
        expect(boxAt(boxes, name)).toContain(name.text.replace(', core', ': core'));
        expect(boxAt(boxes, facts[i])).toContain(facts[i].text);
        expect(name.y).toBeLessThan(facts[i].y);
      });
    },
  );

  test('heads a column with its core, and a row with its priority', () => {
    const { boxes, labels } = parts(false);
    const cores = labels.filter(({ text }) => text.startsWith('core'));
    expect(cores.map(({ text }) => text)).toEqual(['core 0', 'core 2']);
    for (const box of boxes) {
      const core = cores.find(({ x }) => x === (box.x + box.x2) / 2);
      const priority = labels.findLast(({ x, y }) => x < box.x / 2 && x < 70 && y < box.y2);
      expect(box.note).toContain(`${core.text}, ${priority.text},`);
      expect(core.y).toBeLessThan(box.y);
    }
  });

  test("on one column, says each PD's core in its box", () => {
    const { boxes, labels, names } = parts(true);
    expect(new Set(boxes.map(({ x }) => x)).size).toBe(1);
    expect(labels.some(({ text }) => text.startsWith('core'))).toBe(false);
    expect(names.map(({ text }) => text)).toContain('A (client), core 2');
  });

  test('leads each queue from its producer to its consumer, Rx on the left and Tx on the right, outside the boxes', () => {
    const { boxes, corners, arrows } = parts(false);
    expect(arrows).toHaveLength(layout.queues.length);
    layout.queues.forEach(({ from, to, side }, i) => {
      const [start, first, second, end] = corners.filter(({ queue }) => queue === i);
      const target = boxes.find((box) => holds(box, end, 6));
      expect([boxAt(boxes, start, 1), target.note].map((note) => /^[\w.]+/.exec(note)[0])).toEqual([from, to]);
      expect(start.y).toEqual(first.y);
      expect(first.x).toEqual(second.x);
      expect(second.y).toEqual(end.y);
      expect(arrows[i]).toEqual(end);
      expect([start, first, second, end].filter((corner) => boxAt(boxes, corner))).toEqual([]);
      expect([end.x < target.x, second.x < end.x, end.arrow === 'triangle-right']).toEqual(
        Array(3).fill(side === 'rx'),
      );
    });
  });
});

describe('a timeline', () => {
  const slice = (component, mode, fromUs, toUs) => ({ core: 0, component, mode, fromUs, toUs });
  const recording = {
    windowUs: 10_000,
    slices: [slice('driver', 'user', 10, 30), slice('A', 'lock', 2400, 2600), slice('B', 'user', 2600, 2700)],
    driverBudgetUs: [0, 1000, 3000].map((atUs, i) => ({ atUs, value: 100 - i })),
    queues: new Map(
      [3, 9, 1, 7, 5, 8].map((value) => [
        `q${value}`,
        [
          { atUs: 0, value },
          { atUs: 5, value: 0 },
        ],
      ]),
    ),
  };
  const panelsOf = (more) => timelineChart({ ...recording, ...more }, 't').spec.concat;

  test('shows who ran in the first 2.5 ms', () => {
    const [{ data, encoding }] = panelsOf();
    expect(data.values.map(({ from, to, note }) => [from, to, note])).toEqual([
      [10, 30, 'core 0: driver, user: 20 µs'],
      [2400, 2500, 'core 0: A, waiting for the kernel lock: 200 µs'],
    ]);
    expect(encoding.x.scale.domain).toEqual([0, 2500]);
    expect(panelsOf({ windowUs: 900 })[0].encoding.x.scale.domain[1]).toBe(900);
  });

  test("carries the driver's budget on to the end, where it has one, and shows the five fullest queues", () => {
    const [, budget, queues] = panelsOf();
    expect(budget.data.values.map(({ from, value }) => `${from}: ${value}`)).toEqual([
      '0: 100',
      '1000: 99',
      '2500: 99',
    ]);
    expect(queues.encoding.stroke.scale.domain).toEqual(['q9', 'q8', 'q7', 'q5', 'q3']);
    expect(panelsOf({ driverBudgetUs: [] }).map(({ encoding }) => encoding.x.axis.title)).toEqual([null, 'Time (µs)']);
  });
});
