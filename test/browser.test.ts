import { expect } from 'vitest';
import { browserTest, faultsOf, openBrowser } from './support/browser.ts';
import { serveExample, serveStaffedExample } from './support/example.ts';
import { servePages } from './support/pages.ts';
import { postJson } from './support/processes.ts';
import { IS_THOROUGH } from './support/thorough.ts';

const VISITS = [
  {
    options: { locale: 'en-GB', colorScheme: 'light', viewport: { width: 1200, height: 800 } },
    labels: [
      'Quantity',
      'Email address',
      'By post',
      'Wanted by',
      'Donation to the lifeboat',
      'I accept the terms of sale',
    ],
    donation: '2.50',
    texts: [
      'Must be an email address',
      'There are not that many left.',
      'Thank you for your order2 items for €71.50 in all.',
    ],
  },
  {
    options: { locale: 'de-AT', colorScheme: 'dark', viewport: { width: 320, height: 640 } },
    labels: ['Menge', 'E-Mail-Adresse', 'Per Post', 'Gewünscht bis', 'Spende für die Seenotrettung', 'Ich akzeptiere'],
    donation: ' 2,50 ',
    texts: [
      'Muss eine E-Mail-Adresse sein',
      'So viele sind nicht mehr da.',
      'Danke für Ihre Bestellung2 Artikel für insgesamt 71,50\u00a0€.',
    ],
  },
];

const visitsWith = (scripts) => (scripts || IS_THOROUGH ? VISITS : VISITS.slice(1));

browserTest(
  "the example's form is failed, corrected and submitted, in both languages, with and without scripts",
  async () => {
    const [{ url }, { openTab, complaints }] = await Promise.all([serveExample(), openBrowser()]);
    for (const javaScriptEnabled of [true, false]) {
      for (const { options, labels, donation, texts } of visitsWith(javaScriptEnabled)) {
        const tab = await openTab({ ...options, javaScriptEnabled });
        const [quantity, email, post, day, gift, terms] = labels.map((label) => tab.getByLabel(label));
        const check = async () => expect(javaScriptEnabled ? await faultsOf(tab) : []).toEqual([]);
        const send = async () => {
          await Promise.all([tab.waitForEvent('load'), tab.locator('#form button').click()]);
          await check();
        };
        await tab.goto(url);
        await check();
        await tab.getByRole('link', { name: 'Storm lantern' }).click();

        await quantity.fill('999');
        await email.fill('skipper@example');
        await day.fill('2031-03-09');
        await gift.fill(donation);
        await post.check();
        await send();
        expect(await tab.getByRole('alert').textContent()).toContain(texts[0]);
        expect([
          await email.getAttribute('aria-invalid'),
          await gift.inputValue(),
          await day.inputValue(),
          await post.isChecked(),
        ]).toEqual(['true', donation, '2031-03-09', true]);

        await email.fill('skipper@example.com');
        await terms.check();
        await send();
        expect(await tab.getByRole('alert').textContent()).toContain(texts[1]);

        await quantity.fill('2');
        await send();
        expect(await tab.getByRole('status').textContent()).toBe(texts[2]);
        await tab.reload();
        expect([await tab.getByRole('status').count(), await email.inputValue()]).toEqual([0, '']);
      }
    }
    expect(await (await fetch(`${url}/products/1`)).text()).toContain(
      IS_THOROUGH ? '4 in stock · 8 sold' : '6 in stock · 6 sold',
    );
    expect(complaints).toEqual([]);
  },
);

browserTest('a language link lasts, markup in a name is text, and the built-in pages are accessible', async () => {
  const [{ url, staff }, { openTab, complaints }] = await Promise.all([serveStaffedExample(), openBrowser()]);
  const name = '<img src=x onerror="document.title=1">';
  await postJson(`${url}/api/products/create`, { name, price: '5', stock: 1 }, staff);
  const tab = await openTab({ viewport: { width: 375, height: 700 } });
  await tab.goto(url);
  await tab.getByRole('link', { name: 'Deutsch' }).click();
  await tab.getByRole('link', { name }).click();
  expect([
    await tab.locator('h1').textContent(),
    await tab.locator('html').getAttribute('lang'),
    await tab.locator('img').count(),
  ]).toEqual([name, 'de', 0]);
  expect(complaints).toEqual([]);
  for (const path of ['/help/returns', '/api/docs', '/?page=x', '/nowhere']) {
    await tab.goto(url + path);
    expect(await faultsOf(tab), path).toEqual([]);
  }
});

browserTest("the page's own scripts and styles run, and none that came in with data", async () => {
  const url = await servePages(
    `export default page({ path: '/', render: () => <>
      <Head scripts={['/main.js']} />
      <style>{raw('p > b { color: rgb(1, 2, 3) }')}</style><p><b>b</b></p>
      <script type="application/json" id="data">{JSON.stringify('</script><script>ran.push("data")</script>')}</script>
      <script>{raw('window.ran = [1 < 2 && "inline"]')}</script>
      {raw('<script>ran.push("raw")</script><script src="/other.js"></script>')}
      <a href=" java\tscript:ran.push('link')">link</a>
    </> });`,
    {
      'public/main.js': "import './part.js'; ran.push('main');",
      'public/part.js': "ran.push('part');",
      'public/other.js': "ran.push('other');",
    },
  );
  const { openTab, complaints } = await openBrowser();
  const tab = await openTab();
  await tab.goto(url);
  expect(await tab.evaluate(() => window.ran)).toEqual(['inline', 'part', 'main']);
  expect(await tab.locator('b').evaluate((element) => getComputedStyle(element).color)).toBe('rgb(1, 2, 3)');
  expect(JSON.parse(await tab.locator('#data').textContent())).toBe('</script><script>ran.push("data")</script>');
  expect(await tab.getByRole('link').getAttribute('href')).toBe('about:blank#blocked');
  expect(complaints).toEqual(Array(2).fill(expect.stringContaining('Content Security Policy')));
});

browserTest('every kind of field goes through a browser, a failure and back unchanged', async () => {
  const url = await servePages(
    `
    const input = z.object({ name: z.string(), text: z.string(), password: z.string(), size: z.enum(['s', 'm']).nullable(),
      tags: z.array(z.enum(['a', 'b', 'c'])), days: z.array(z.int()), news: z.boolean().default(true), weight: z.number(),
      at: z.date(), file: z.file().optional() });
    export default page({ path: '/',
      form: { input, submit: async ({ input, response }) => response.json({ ...input, file: await input.file?.text() }) },
      render: () => <main><h1>All</h1><Form values={{ size: 's', tags: ['a'], weight: 1.125, at: new Date('2031-03-09T14:05:00Z') }}>
        {['name', 'password', 'size', 'tags', 'news', 'weight', 'at', 'file'].map((name) => <Field name={name} label={name} autocomplete={name === 'password' ? 'new-password' : 'off'} />)}
        <Field name="text" label="text" type="textarea" trim={false} />
        <Field name="days" label="days" type="select" options={[1, 2, 3]} />
        <button>Send</button></Form></main> });`,
    { 'translations/de.json': '{}' },
  );
  const { openTab, complaints } = await openBrowser();
  const tab = await openTab({ locale: 'de' });
  const field = (name) => tab.locator(`#form-${name}`);
  const fillSecrets = async () => {
    await field('password').fill(' p w ');
    await field('file').setInputFiles({ name: 'a.txt', mimeType: 'text/plain', buffer: Buffer.from('sent') });
    await Promise.all([tab.waitForEvent('load'), tab.getByRole('button', { name: 'Send' }).click()]);
  };
  await tab.goto(url);
  await field('text').fill('\n  two\nlines ');
  await field('size').selectOption('');
  await field('days').selectOption(['1', '3']);
  await field('news').uncheck();
  await tab.getByLabel('a', { exact: true }).uncheck();
  await fillSecrets();
  expect([
    await field('password').inputValue(),
    await field('weight').inputValue(),
    await field('file-hint').textContent(),
  ]).toEqual(['', '1,125', 'Bitte wählen Sie die Datei noch einmal aus.']);
  expect([await faultsOf(tab), complaints]).toEqual([[], []]);
  await field('name').fill(' Ä ');
  await fillSecrets();
  expect(JSON.parse(await tab.locator('pre').textContent())).toEqual({
    ...{ name: 'Ä', text: '\n  two\nlines ', password: ' p w ', size: null, tags: [], days: [1, 3], news: false },
    ...{ weight: 1.125, at: '2031-03-09T14:05:00.000Z', file: 'sent' },
  });
});
