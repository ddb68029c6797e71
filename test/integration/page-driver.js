// A browser with the page open, and the steps that a user takes on it.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, afterEach, beforeAll, beforeEach, expect } from 'vitest';
import { launchChromium } from '../support/browser.js';
import { CLI } from '../support/programs.js';

const AXE = createRequire(import.meta.url).resolve('axe-core/axe.min.js');

export const DESKTOP = { width: 1400, height: 900 };
export const PHONE = { width: 400, height: 800 };

class User {
  folder;
  page;

  button = (name) => this.page.getByRole('button', { name, exact: typeof name === 'string' });
  click = (name) => this.button(name).click();
  menu = (label) => this.page.getByLabel(label, { exact: true });

  /** The file is written to the folder, so that the page's command finds it. */
  async choose(field, name, contents) {
    if (contents !== undefined) writeFileSync(join(this.folder, name), contents);
    await this.page.setInputFiles(field, join(this.folder, name));
  }

  async open(name, contents) {
    await this.choose('#file', name, contents);
    await this.page.locator('#read', { hasText: name }).waitFor();
  }

  /** By variable, the title of its role, or of each of them. */
  async giveRoles(roles) {
    for (const [name, titles] of Object.entries(roles)) {
      for (const [at, label] of [titles].flat().entries()) {
        if (at > 0) await this.click(`Another role for ${name}`);
        await this.menu(at > 0 ? `Role ${at + 1} of ${name}` : `Role of ${name}`).selectOption({ label });
      }
    }
  }

  /** By the id of a field, its value. A folded field is unfolded first. */
  async set(values) {
    for (const [id, value] of Object.entries(values)) {
      const field = this.page.locator(`#${id}`);
      const tag = await field.evaluate((element) => {
        element.closest('details')?.setAttribute('open', '');
        return element.tagName;
      });
      if (typeof value === 'boolean') await field.setChecked(value);
      else if (tag === 'SELECT') await field.selectOption(value);
      else await field.fill(String(value));
    }
  }

  /** Does something that makes a run, and waits for it. An error on the page fails at once. */
  async finish(action) {
    const count = await this.page.locator('#runs option').count();
    await action();
    const alert = this.page.getByRole('alert');
    await this.page.locator('#runs option').nth(count).or(alert).waitFor({ state: 'attached' });
    expect(await alert.allTextContents()).toEqual([]);
  }

  run = (button = 'Run') => this.finish(() => this.click(button));

  async save(button) {
    const [file] = await Promise.all([this.page.waitForEvent('download'), this.click(button)]);
    return readFileSync(await file.path());
  }

  text = async (button) => String(await this.save(button));
  result = async () => JSON.parse(await this.text('Whole result'));

  /** Runs commands that the page gave, and returns a file that they wrote. */
  shell(commands, written) {
    const script = `set -e\nlacuna() { "${process.execPath}" "${CLI}" "$@"; }\n${commands}`;
    execFileSync('sh', ['-c', script], { cwd: this.folder, stdio: 'pipe' });
    return readFileSync(join(this.folder, written), 'utf8');
  }

  async repeatInShell(written) {
    await this.click('Command');
    const commands = await this.page.textContent('#command');
    await this.click('Report');
    return this.shell(commands, written);
  }

  /** The serious and critical findings of axe-core, and any sideways scrolling, at both widths. */
  async barriers() {
    await this.page.evaluate(readFileSync(AXE, 'utf8'));
    const [found, before] = [[], this.page.viewportSize()];
    for (const size of [DESKTOP, PHONE]) {
      await this.page.setViewportSize(size);
      // The report's frame runs no script, so axe cannot enter it.
      const { violations } = await this.page.evaluate(
        'axe.run({ iframes: false, resultTypes: ["violations"] })',
      );
      for (const { id, impact, nodes } of violations)
        if (['serious', 'critical'].includes(impact)) found.push(`${size.width}: ${id} at ${nodes[0].html}`);
      const width = await this.page.evaluate('document.documentElement.scrollWidth');
      if (width > size.width) found.push(`${size.width}: the page is ${width} wide`);
    }
    await this.page.setViewportSize(before);
    return found;
  }
}

/** Each test gets the page afresh, as a file with no server, and fails on any error in it or any request from it. */
export function userOfThePage() {
  const user = new User();
  let browser, faults;
  beforeAll(async () => {
    user.folder = mkdtempSync(join(tmpdir(), 'lacuna-page-'));
    execFileSync(process.execPath, [CLI, 'page', '--out', join(user.folder, 'page.html'), '--quiet']);
    browser = await launchChromium();
  });
  afterAll(async () => {
    await browser?.close();
    rmSync(user.folder, { recursive: true });
  });
  beforeEach(async () => {
    const page = (user.page = await browser.newPage({ viewport: DESKTOP }));
    faults = [];
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('console', (message) => message.type() === 'error' && faults.push(message.text()));
    page.context().on('request', (request) => /^(http|ws)/.test(request.url()) && faults.push(request.url()));
    await page.goto(pathToFileURL(join(user.folder, 'page.html')).href);
    await page.waitForSelector('#sample');
  });
  afterEach(async () => {
    await user.page.close();
    expect(faults).toEqual([]);
  });
  return user;
}
