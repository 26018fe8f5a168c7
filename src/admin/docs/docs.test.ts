import { expect, test } from 'vitest';
import { contentOf, dashboardApp } from '../../../test/support/dashboard.ts';

const GUIDE = `# Mooring a boat

See [the fees](../api/fees.md#per-night), [a secret](./keys.md), [the web](https://example.com/?a="b") and [this](javascript:alert(1)).

<script>alert(1)</script> *<img src=x onerror=alert(1)>* ![Chart](https://example.com/chart.png)

## Über Nacht
`;

const files = {
  'admin/guide.md': Buffer.from(`\ufeff${GUIDE.replaceAll('\n', '\r\n')}`, 'utf16le'),
  'admin/keys.md': '# Where the keys are',
  'api/fees.md': '# Fees\n\n## Per night\n\nTwelve doubloons.',
  'admin/docs.ts': `import { adminDoc } from 'keelson';
    export const guide = adminDoc({ file: new URL('./guide.md', import.meta.url) });
    export const fees = adminDoc({ file: 'api/fees.md', section: 'Office' });
    export const keys = adminDoc({ file: 'admin/keys.md', right: 'harbour.keys' });
    export const tides = adminDoc({ markdown: 'Twice a day.', title: 'tide' });
    export const gone = adminDoc({ file: 'admin/gone.md' });`,
};

test('Markdown becomes a page whose links lead on, and whose HTML stays text', async () => {
  const reader = await (await dashboardApp({ files })).staff('admin.docs');
  const { text } = await reader.get('/admin/docs/guide');
  const article = /<article.*<\/article>/s.exec(text)[0];
  expect(text).toContain('<h1>Mooring a boat</h1>');
  expect([...article.matchAll(/href="([^"]*)"/g)].map(([, href]) => href)).toEqual([
    '/admin/docs/office-fees#per-night',
    'https://example.com/?a=&quot;b&quot;',
    'https://example.com/chart.png',
  ]);
  expect([...new Set(article.match(/<\w+/g))]).toEqual(['<article', '<p', '<a', '<span', '<em', '<h2']);
  expect(article).toContain('<h2 id="über-nacht">');
  expect((await reader.get('/admin/docs/office-fees')).text).toContain('<h2 id="per-night">');
});

test('the list has what the reader may see, the app before the manual, and can be searched', async () => {
  const { staff, admin } = await dashboardApp({ files });
  const reader = await staff('admin.docs');
  const list = contentOf(await reader.get('/admin/docs'));
  expect(list).toMatch(/Office Fees .* Mooring a boat .* High tide Twice a day\. .*Keelson Access/);
  expect(list).not.toContain('keys are');
  expect([(await reader.get('/admin/docs/keys')).status, (await admin.get('/admin/docs/keys')).status]).toEqual([
    404, 200,
  ]);
  expect(contentOf(await reader.get('/admin/docs?search=DOUBLOONS'))).toMatch(
    /Search Office Fees Per night Twelve doubloons. $/,
  );
  expect(contentOf(await reader.get('/admin/docs/gone'))).toContain('gone.md');
});

test('a page shows the images of its own folder, and no other file', async () => {
  const names = ['./maps/sea%20map.svg', '../outside.svg', 'docs.ts', 'large.png', 'gone.png'];
  const { admin } = await dashboardApp({
    files: {
      ...files,
      'admin/guide.md': names.map((name) => `![About ${name}](${name})`).join(' '),
      'admin/maps/sea map.svg': '<svg/>',
      'outside.svg': '<svg/>',
      'admin/large.png': Buffer.alloc(2_000_001),
    },
  });
  const page = await admin.get('/admin/docs/guide');
  expect([...page.text.matchAll(/<img src="([^"]*)"/g)].map(([, source]) => source)).toEqual([
    `data:image/svg+xml;base64,${btoa('<svg/>')}`,
  ]);
  expect(contentOf(page)).toContain('About ../outside.svg About docs.ts About large.png About gone.png');
  expect((await admin.get('/admin/docs/keelson-performance')).text).toContain('<img src="data:image/svg+xml;base64,');
});
