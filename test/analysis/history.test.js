import { appendFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test } from 'vitest';
import { recordResults, reviewHistory } from '../../dist/analysis/history/review.js';
import { historyChart, trendsTable } from '../../dist/report/history.js';
import { importResults } from '../../dist/results/import.js';
import { writeResults } from '../../dist/results/store.js';
import { cli, ipbenchRow, read, repository, ROOT } from '../support.js';

afterEach(() => process.chdir(ROOT));

/** A repository, entered, in which `record` takes each load's CPU share. */
function project() {
  const repo = repository({ tracked: '' });
  process.chdir(repo.folder);
  const notes = [];
  const note = (text) => notes.push(text);
  const record = async (shares, edit = (text) => text, options = {}) => {
    writeFileSync(
      'sweep',
      Object.entries(shares)
        .map(([load, cpu]) => ipbenchRow(Number(load), { cpu }))
        .join('\n'),
    );
    await writeResults('results/board', await importResults({ name: 'board', files: ['sweep'] }, () => undefined));
    writeFileSync('results/board/results.csv', edit(read('results/board/results.csv')));
    await recordResults('results', 'history.jsonl', options, note);
  };
  const review = () => reviewHistory('history.jsonl', {}, note);
  const cpu = async () => (await review()).trends.filter(({ metric }) => metric === 'cpu_pct');
  return { ...repo, notes, record, review, cpu };
}

test('a step is marked at its commit, whatever the order of the lines, and a torn one is skipped', async () => {
  const { folder, commit, record } = project();
  const commits = [];
  for (const cpu of [0.5, 0.5, 0.6, 0.6]) {
    commits.push(commit());
    await record({ 100: cpu });
    if (commits.length === 2) appendFileSync('history.jsonl', '{"format":1,"experiment":"bo');
  }
  writeFileSync('history.jsonl', read('history.jsonl').split('\n').reverse().join('\n'));
  const { code, stdout, stderr } = await cli(folder, 'history', '--check', '--out', '.');
  expect(code).toBe(1);
  expect(stderr).toContain('skipped a torn');
  expect(stdout).toMatch(new RegExp(`^Worse over 4 commits[^]*worse: step at +${commits[2].slice(0, 8)} +board +CPU`));
  expect(read('reports/history/history.svg')).toContain(commits[2].slice(0, 8));
});

test('a child dated before its parent comes after it, and a shallow clone says that it cannot tell', async () => {
  const { folder, git, commit, record, cpu, notes } = project();
  commit({ date: '2026-06-01T00:00:00Z' });
  await record({ 100: 0.5 });
  commit({ date: '2026-01-01T00:00:00Z' });
  await record({ 100: 0.6 });
  expect(await cpu()).toMatchObject([{ values: [50, 60], regressed: true }]);
  expect(notes).toEqual([]);

  git('clone', '--quiet', '--depth=1', `file://${folder}`, 'shallow');
  writeFileSync(join('shallow', 'history.jsonl'), read('history.jsonl'));
  process.chdir('shallow');
  expect(await cpu()).toMatchObject([{ values: [50, 60] }]);
  expect(notes).toEqual([expect.stringContaining('shallow clone cannot tell')]);
});

test('a retired point, and a commit that has left the branch, drop out with a notice', async () => {
  const { git, commit, record, cpu, notes } = project();
  for (const shares of [{ 100: 0.5, 200: 0.5 }, { 100: 0.5, 200: 0.9 }, { 100: 0.5 }, { 100: 0.9 }]) {
    commit();
    await record(shares);
  }
  git('reset', '--quiet', '--hard', 'HEAD~');
  expect(await cpu()).toMatchObject([{ point: 'load_mbps=100', values: [50, 50, 50], regressed: false }]);
  expect(notes).toEqual([
    expect.stringContaining('no longer on this branch'),
    expect.stringContaining('retired point: load_mbps=200'),
  ]);
});

test('a point that failed fails the check', async () => {
  const { folder, commit, record } = project();
  commit();
  await record({ 100: 0.5 });
  commit();
  await record({ 100: 0.5 }, (text) => text.replaceAll('100,100,100,0,', '100,100,,0,'));
  expect(await cli(folder, 'history', '--check')).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('load_mbps=100 failed'),
  });
});

test("results from uncommitted changes do not replace their commit's", async () => {
  const { commit, record, cpu, notes } = project();
  commit({ add: ['tracked'] });
  await record({ 100: 0.5 });
  writeFileSync('tracked', 'changed');
  await record({ 100: 0.9 });
  expect(await cpu()).toMatchObject([{ values: [50] }]);
  expect(notes).toEqual([expect.stringContaining('uncommitted changes')]);
});

test('"moved most" names the point that did, and the chart leaves noise flat', () => {
  const trend = (point, ...values) => ({
    ...{ experiment: 'e', client: 'total', metric: 'cpu_pct', commits: ['a', 'b'], shifts: [{}], regressed: true },
    ...{ point, values },
  });
  expect(trendsTable([trend('less', 100, 105.5), trend('more', 100, 107.3)]).rows[0][2]).toBe('more');
  const [low, high] = historyChart([trend('flat', 100, 100.1)]).spec.concat[0].layer[0].encoding.y.scale.domain;
  expect(high - low).toBeGreaterThan(20);
});

test('an accepted step no longer fails, even when its commit is recorded again, but a later one does', async () => {
  const { folder, git, commit, record } = project();
  const check = () => cli(folder, 'history', 'show', '--check');
  commit();
  await record({ 100: 0.5 });
  commit();
  git('commit', '--quiet', '--amend', '--allow-empty', '--message=Check every packet');
  await record({ 100: 0.6 });
  expect(await check()).toMatchObject({ code: 1, stdout: expect.stringContaining('("Check every packet")') });

  await record({ 100: 0.6 }, undefined, { accept: [{ metric: 'rtt_median_us' }] });
  expect((await check()).code).toBe(1);
  await cli(folder, 'history', 'record', '--accept', 'board:cpu');
  await record({ 100: 0.6 });
  expect(await check()).toMatchObject({ code: 0, stdout: expect.stringMatching(/accepted: step at.*Check every/) });

  commit();
  await record({ 100: 0.7 });
  expect(await check()).toMatchObject({ code: 1, stdout: expect.stringContaining('by +16.7% in a step') });
});
