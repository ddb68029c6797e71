import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, test } from 'vitest';
import * as lacuna from '../../dist/index.js';
import { clustersCsv, toCsv } from '../../dist/io.js';
import { chromiumPath, launchChromium, serve } from '../support/browser.js';
import { fault, inProject } from '../support/data.js';
import { generator, times } from '../support/plain.js';
import { CLI } from '../support/programs.js';
import { workbook } from '../support/workbook.js';

const { simulate } = lacuna;

describe.skipIf(!chromiumPath)('the page', () => {
  const folder = mkdtempSync(join(tmpdir(), 'lacuna-page-'));
  let browser, server, page, faults;
  beforeAll(async () => {
    execFileSync(process.execPath, [CLI, 'page', '--out', join(folder, 'page.html'), '--quiet']);
    [browser, server] = await Promise.all([launchChromium(), serve(folder)]);
  });
  afterAll(async () => {
    server?.close();
    await browser?.close();
    rmSync(folder, { recursive: true });
  });
  beforeEach(async () => {
    page = await browser.newPage();
    faults = [];
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('console', (message) => message.type() === 'error' && faults.push(message.text()));
    await page.goto(`${server.url}/page.html`);
    page.context().on('request', (request) => /^(http|ws)/.test(request.url()) && faults.push(request.url()));
  });
  afterEach(async () => {
    await page.close();
    expect(faults).toEqual([]);
  });

  const upload = (name, contents) =>
    page.setInputFiles('#file', {
      name,
      mimeType: 'application/octet-stream',
      buffer: Buffer.from(contents),
    });
  const run = () => page.getByRole('button', { name: 'Run' }).click();
  async function download(name) {
    const [file] = await Promise.all([
      page.waitForEvent('download'),
      page.getByRole('link', { name }).click(),
    ]);
    return readFileSync(await file.path(), 'utf8');
  }

  test('runs a wide file as it suggests, to the labels that Node gives', async () => {
    await upload('wide.csv', toCsv({ ...fault('wide'), time: fault('wide').id.map((id) => 20 + (id % 7)) }));
    await page.getByText('Suggested: growthMixture').waitFor();
    await page.fill('#most', '2');
    await run();
    const expected = await lacuna.growthMixture(fault('wide'), { k: { min: 1, max: 2 } });
    expect(await download('labels')).toBe(clustersCsv(expected));
  });

  const blobs = simulate.blobs({ rows: 150, missing: 0.1 });
  test.each([
    ['miFuzzy', blobs, 'mixture'],
    ['latentClasses', simulate.mixed({ rows: 150, missing: 0.1 })],
    ['miKMeans', blobs],
    ['incompleteFuzzy', blobs],
    ['clusterTrajectories', simulate.trajectories({ subjects: 90 })],
    ['growthMixture', simulate.growth({ subjects: 90 })],
    ['zeroInflated', simulate.poisson({ rows: 150, missing: 0.05 })],
  ])('runs %s on an upload, to the labels that Node gives', async (method, data, imputer) => {
    const wide = !('response' in data);
    await upload('data.csv', toCsv(data));
    await page.selectOption('#method', method);
    if (wide) await page.getByRole('checkbox', { name: 'truth' }).uncheck();
    if (imputer) await page.selectOption('#imputer', imputer);
    await page.fill('#most', '3');
    await run();
    const expected = await lacuna[method](data, {
      ...(wide && { exclude: ['truth'] }),
      ...(imputer && { imputer }),
      k: { min: ['latentClasses', 'growthMixture'].includes(method) ? 1 : 2, max: 3 },
    });
    expect(await download('labels')).toBe(clustersCsv(expected));
    const shown = await page.getAttribute('#report', 'srcdoc');
    expect(shown).toContain(`Found ${expected.k} clusters.`);
    expect(await download('report')).toBe(shown);
  });

  test('leads from a messy export to a named report, by keyboard on a narrow screen, and gives the command for it', async () => {
    const press = async (locator, key = 'Enter') => {
      await locator.focus();
      await page.keyboard.press(key);
    };
    const lines = readFileSync(inProject('examples/clinic-export.csv'), 'utf8').split('\n');
    writeFileSync(join(folder, 'my export.csv'), lines.slice(0, 303).join('\n'));
    await page.setViewportSize({ width: 360, height: 700 });
    await page.setInputFiles('#file', join(folder, 'my export.csv'));
    await press(page.getByRole('button', { name: 'Read the codes as gaps' }));
    expect([
      await page.inputValue('#method'),
      await page.inputValue('#id'),
      await page.inputValue('#missingCodes'),
    ]).toEqual(['latentClasses', 'Patient', 'Breathless=9']);
    for (const name of ['Age', 'Sex', 'Smoker', 'Cigarettes'])
      await press(page.getByRole('checkbox', { name }), 'Space');
    for (const column of ['Years', 'Status']) {
      await page.getByLabel('A column for Survival').selectOption(column);
      await press(page.getByRole('button', { name: 'Add it to Survival' }));
    }
    await page.fill('#most', '3');
    await press(page.getByRole('button', { name: 'Run' }));
    const result = JSON.parse(await download('whole result'));
    expect([result.variables, result.regression.family]).toEqual([
      ['FEV1', 'CRP', 'BMI', 'Breathless', 'Flares', 'Heart disease'],
      'cox',
    ]);

    const command = (await page.textContent('#command')).replace('lacuna', `"${process.execPath}" "${CLI}"`);
    expect(
      JSON.parse(execFileSync('sh', ['-c', `${command} --json`], { cwd: folder, stdio: 'pipe' })),
    ).toEqual(result);

    await press(page.getByText('Name the clusters'));
    await page.fill('#clusterNames', '<b>Mild,Severe,Other');
    await page.fill('#reference', '1');
    await press(page.locator('#reference'));
    await expect
      .poll(() => page.getAttribute('#report', 'srcdoc'), { timeout: 20_000 })
      .toMatch(/&(lt|#60);b[^]*against Severe/);

    await press(page.getByText('Assign new patients'));
    await page.setInputFiles('#saved', join(folder, 'results/result.json'));
    await press(page.getByRole('button', { name: 'Assign' }));
    expect(
      (await download('assignments'))
        .split('\n')
        .slice(1, -1)
        .map((line) => Number(line.split(',')[1])),
    ).toEqual(result.labels);
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBeLessThanOrEqual(360);
  });

  test("sets a survey's design aside, and has each remedy act on its own column", async () => {
    const { uniform, normal } = generator(1);
    const rows = times(300, (row) => {
      const [examined, smokes] = [row % 10 > 0, uniform() < 0.5];
      const amount = () => (smokes ? Math.ceil(20 * uniform()) : null);
      return {
        smoker: smokes ? 'yes' : 'no',
        cigarettes: amount(),
        'pipes, weekly': amount(),
        bmi: examined ? 27 + 4 * normal() : null,
        exam_wt: examined ? 9000 * Math.exp(normal()) : 0,
        stratum: 1 + (row % 7),
      };
    });
    await upload('survey.csv', toCsv(rows));
    const fills = page.getByRole('button', { name: /^Fill/ });
    await fills.first().click();
    expect([await fills.count(), await page.inputValue('#fillSkipped')]).toEqual([2, 'cigarettes=0']);
    await fills.last().click();
    await fills.first().click();
    expect(await page.inputValue('#fillSkipped')).toBe('"pipes, weekly=0"');

    await page.selectOption('#method', 'miFuzzy');
    expect(await page.textContent('#unused')).toMatch(/"exam_wt" is not used/);
    await page.selectOption('#method', 'latentClasses');
    expect(await page.isVisible('#samplingWeights')).toBe(true);
    await page.fill('#most', '2');
    await run();
    const { variables, settings } = JSON.parse(await download('whole result'));
    expect([variables, settings.samplingWeights, settings.fillSkipped]).toEqual([
      ['smoker', 'cigarettes', 'pipes, weekly', 'bmi'],
      'exam_wt',
      { 'pipes, weekly': 0 },
    ]);
  });

  test('lists the new patients who are unlike every class', async () => {
    const saved = await lacuna.latentClasses(fault('predict-far-train'), { exclude: ['truth'], k: 2 });
    writeFileSync(join(folder, 'saved.json'), JSON.stringify(saved));
    await upload('new.csv', 'id,bmi,sbp,glucose,hba1c\nusual,25,122,5,5.3\n<i>,25,122,90,5.3\n');
    await page.getByRole('checkbox', { name: 'bmi' }).waitFor();
    await page.getByText('Assign new patients').click();
    await page.setInputFiles('#saved', join(folder, 'saved.json'));
    await page.getByRole('button', { name: 'Assign' }).click();
    expect(await page.textContent('#flagged li')).toMatch(/^Subject "<i>" is atypical.*glucose/);
    expect(await page.locator('#flagged li').count()).toBe(1);
  });

  test('reads a dropped workbook, and shows its names as text', async () => {
    const name = '<img src=x onerror=alert(1)>';
    const bytes = workbook({ Data: [[name, 'b'], ...[1, 2, 3, 11, 12, 13].map((x) => [x, x % 2])] });
    await page.evaluate(
      (contents) => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([new Uint8Array(contents)], 'data.xlsx'));
        document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true }));
      },
      [...bytes],
    );
    await page.getByRole('checkbox', { name }).waitFor();
    expect(await page.locator('img').count()).toBe(0);
    expect(await page.textContent('#read')).toMatch(/^data.xlsx: 6 rows, 2 columns/);
  });

  test('shows progress, cancels a long run, and then runs again', async () => {
    await page.selectOption('#sample', 'trial');
    await page.fill('#imputations', '2000');
    await run();
    await page.getByText(/imputing: [1-9]\d* of 2000/).waitFor();
    await page.getByRole('button', { name: 'Cancel' }).click();
    await page.getByText('Cancelled.').waitFor();
    await page.fill('#imputations', '2');
    await run();
    expect(JSON.parse(await download('whole result')).imputation.imputations).toBe(2);
  });

  test('says what is wrong with a file or a choice', async () => {
    await upload('ragged.csv', 'a,b\n1,2\n3,4\n5,6,7\n8,9\n');
    expect(await page.getByRole('alert').textContent()).toMatch(/line 4/i);
    expect(await page.isDisabled('#run')).toBe(true);
    await page.selectOption('#sample', 'wisconsin');
    await page.getByRole('button', { name: 'None' }).click();
    await run();
    expect(await page.getByRole('alert').textContent()).toMatch(/at least one column/);
  });

  test('works as a file, with no server', async () => {
    await page.goto(pathToFileURL(join(folder, 'page.html')).href);
    await page.selectOption('#sample', 'wisconsin');
    await run();
    expect(JSON.parse(await download('whole result')).labels).toHaveLength(699);
  });
});
