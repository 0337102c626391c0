import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { read, until } from '../support.js';
import { isRunning, standInDaemon, standInLab } from '../board/support.js';

const measured = (lab) => lab.totals().map((row) => (row.throughput_mbps === '' ? 'missing' : 'measured'));

describe.concurrent('a board run', () => {
  test.each([
    ['crash', /load_mbps=10: the PD net_virt_rx crashed while waiting for UDP echoes.*\| BENCH\|LOG: Faulting PD/s],
    [
      'silence',
      /load_mbps=10: timed out after 4 s \(point_timeout_s\) while waiting for UDP.*\| client0 measurement starting/s,
    ],
  ])("fails one point on the board's %s, boots again and goes on", async (fault, message) => {
    const lab = await standInLab({ board: { faults: [fault] }, lab: { point_timeout_s: 4 } });
    expect(await lab.run()).toMatchObject({ code: 1, stderr: expect.stringMatching(message) });
    expect(measured(lab)).toEqual(['missing', 'measured']);
    expect(lab.steps()).toEqual(['acquire', 'boot', 'boot', 'release']);
    expect(lab.survivors()).toEqual([]);
  });

  test("leaves someone else's test alone unless told, and keeps the run before", async () => {
    const daemon = await standInDaemon({ busy: true });
    const lab = await standInLab({ lab: { generators: daemon.address } });
    expect((await lab.run('--abort-busy')).code).toBe(0);
    Object.assign(daemon, { busy: true, heard: [] });
    expect(await lab.run()).toMatchObject({ code: 1, stderr: expect.stringContaining(`${daemon.address} is busy`) });
    expect(new Set(daemon.heard)).toEqual(new Set(['HELLO\n']));
    expect(measured(lab)).toEqual(['measured', 'measured']);
  });

  test.each([
    [{ acquire: 'echo taken; exit 2' }, /"acquire" exited with 2.*\| taken/s, ['release']],
    [{ build: 'echo no compiler >&2; false' }, /"build" exited with 1.*no compiler/s, ['acquire', 'release']],
    [{ release: 'false' }, /the board may still be locked/, ['acquire', 'boot']],
  ])('fails where a command does: %j', async (commands, message, steps) => {
    const lab = await standInLab({ lab: commands });
    expect(await lab.run()).toMatchObject({ code: 1, stderr: expect.stringMatching(message) });
    expect(lab.steps()).toEqual(steps);
  });

  test.each(Object.entries({ SIGINT: 130, SIGTERM: 143, SIGHUP: 129 }))(
    'releases once on %s, leaves nothing running, and then continues',
    async (signal, code) => {
      const daemon = await standInDaemon({ faults: [undefined, 'hang'] });
      const lab = await standInLab({
        lab: { generators: daemon.address, acquire: 'sleep 60 & echo "acquire $SDDF_BENCH_RUN $!" >> events' },
        board: { faults: [signal === 'SIGINT' ? 'deaf' : null] },
      });
      const { child, output, done } = lab.begin('--no-charts');
      await until(() => daemon.heard.filter((command) => command === 'START\n').length === 2);
      child.kill(signal);
      await until(() => output.stderr.includes('Interrupted'));
      child.kill(signal);
      expect((await done).code).toBe(code);
      const [[, key, holder], , [, sameKey]] = lab.events().map((event) => event.split(' '));
      expect(lab.steps()).toEqual(['acquire', 'boot', 'release']);
      expect(sameKey).toEqual(key);
      expect(lab.survivors()).toEqual([]);
      expect(isRunning(holder)).toBe(false);
      expect(daemon.busy).toBe(false);
      if (signal !== 'SIGTERM') return;

      expect((await lab.run()).stderr).toContain('with 1 point kept');
      expect(daemon.tests).toBe(3);
      expect(measured(lab)).toEqual(['measured', 'measured']);
      expect(existsSync(join(lab.folder, 'results/s/unfinished'))).toBe(false);
      await lab.run();
      expect(daemon.tests).toBe(5);
    },
  );

  test("gives a spec's text to commands only through the environment", async () => {
    const name = '$(touch pwned); `touch pwned`';
    const lab = await standInLab({
      spec: { variants: { [name]: {} }, 'system.clients': { [name]: {} } },
      lab: { build: 'cp "$SDDF_BENCH_CONFIG" seen.json' },
    });
    expect((await lab.run()).code).toBe(0);
    expect(JSON.parse(read(lab.folder, 'seen.json')).clients[name]).toMatchObject({ priority: 97, budget_us: 20_000 });
    expect(existsSync(join(lab.folder, 'pwned'))).toBe(false);
  });
});
