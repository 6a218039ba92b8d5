// --report through the commands, in every way of running, and in the programs that read it.
import { readFileSync } from 'node:fs'
import t from 'tap'
import { COL0 } from '../../support/commands.js'
import { isHeaderLine } from '../../support/model.js'
import { record } from '../../support/sam.js'
import { FAULTY, simulateLibrary } from '../../support/simulated-library.js'
import { resultOf, WAYS } from '../../support/ways.js'
import { needs, SAMPLE, Workspace } from '../../support/workspace.js'

const TWO_LIBRARIES = ['tumour', 'normal'].map((id) => ({ id, library: id, optical: 0.1 }))
const PANEL = { umi: 'duplex', molecules: 300, depth: 6, readGroups: TWO_LIBRARIES }
const faulty = () => simulateLibrary({ ...FAULTY, molecules: 3000, pile: 150 }).lines

t.test('every way of running gives the same report', async (t) => {
  for (const [lines, options] of [
    [faulty(), {}],
    [simulateLibrary(PANEL).lines, { umi: 'RX', pick: 'top,n=2' }],
  ]) {
    const space = new Workspace(t, { 'in.sam': lines })
    let expected
    for (const way of Object.keys(WAYS)) {
      await resultOf(space, way, { ...options, report: space.write('r.json', '') })
      t.strictSame(
        JSON.parse(space.read('r.json')),
        (expected ??= JSON.parse(space.read('r.json'))),
        way,
      )
    }
  }
})

t.test(
  "the command beside a large set opens it, and the summary has the page's yield",
  async (t) => {
    const space = new Workspace(t, { 'my reads.sam': simulateLibrary(PANEL).lines })
    const command = "sam-dedup 'my reads.sam' --umi RX,duplex=true --report r.html --report r.json"
    for (const run of [`${command} -o /dev/null`, `${command} -o /dev/null --plan | sh`]) {
      const { stderr } = await space.run(run)
      const [{ key, size }] = JSON.parse(space.read('r.json')).hotspots
      const page = space.read('r.html').replaceAll('&#39;', "'")
      const explanation = await space.out(/>(sam-dedup [^<]*--explain[^<]*)</.exec(page)[1])
      t.match(explanation, key)
      t.match(explanation, new RegExp(`\\b${size} `))
      t.match(stderr, /bring about [\d,]+ new molecules/.exec(page)[0])
    }
  },
)

t.test('a name that chooses no form is wrong usage', async (t) => {
  await new Workspace(t).refuses(`sam-dedup '${SAMPLE}' --report r.pdf`, /\.html.*\.json/, 2)
})

t.test('a fifth of Col0 foretells the whole within 7%', needs(COL0, 'samtools'), async (t) => {
  const space = new Workspace(t)
  const PAIRS_KEPT = 17_148 - 3123
  for (const seed of [1, 2, 3]) {
    await space.out(
      `samtools view -u -s ${seed}.2 '${COL0}' | sam-dedup -q --report r.json -o /dev/null`,
    )
    const [{ forecast }] = JSON.parse(space.read('r.json')).libraries
    const error = forecast.find(({ multiple }) => multiple === 5).molecules / PAIRS_KEPT - 1
    t.ok(Math.abs(error) < 0.07, `seed ${seed}: ${(100 * error).toFixed(1)}%`)
  }
})

t.test('500,000 contigs give a short page', async (t) => {
  const names = Array.from({ length: 500_000 }, (_, i) => `contig${i}`)
  const space = new Workspace(t, {
    'in.sam': [
      ...names.map((name) => `@SQ\tSN:${name}\tLN:1000`),
      ...names.map((rname, i) => record(`r${i}`, 0, 1, { rname })),
    ],
  })
  await space.out('sam-dedup in.sam --report r.html -o /dev/null')
  t.match(space.read('r.html'), '499,975 others')
  t.ok(space.bytes('r.html').length < 50_000)
})

t.test('MultiQC joins the libraries of several runs in one table', needs('multiqc'), async (t) => {
  const { lines, truth } = simulateLibrary(PANEL)
  const space = new Workspace(t, {
    'panel.sam': lines,
    'empty.sam': lines.filter(isHeaderLine),
    'sample.sam': readFileSync(SAMPLE),
  })
  await space.out(`for name in panel empty sample; do
      sam-dedup $name.sam --report "$name"_mqc.json -o /dev/null
    done
    multiqc -k json --cl-config 'no_version_check: true' .`)
  const [rows] = Object.values(
    JSON.parse(space.read('multiqc_data/multiqc_data.json')).report_saved_raw_data,
  )
  t.equal(rows['tumour in panel'].templates + rows['normal in panel'].templates, truth.templates)
  t.has(rows, { empty: { templates: 0 }, sample: { templates: 9 } })
  t.match(space.read('multiqc_report.html'), 'Gain at 2x')
})

/** Runs in the browser, and lists what is wrong with the page in a frame. */
function inspect({ contentWindow: { document, innerWidth, performance } }) {
  const faults = performance.getEntriesByType('resource').map(({ name }) => `fetched ${name}`)
  if (document.documentElement.scrollWidth > innerWidth) faults.push('wider than the window')
  const pictures = document.querySelectorAll('figure svg')
  for (const picture of pictures) {
    const outer = picture.getBoundingClientRect()
    const labels = Array.from(picture.querySelectorAll('text'))
    labels.forEach((label, i) => {
      const { left, right, top, bottom } = label.getBoundingClientRect()
      if (
        left < outer.left - 1 ||
        right > outer.right + 1 ||
        top < outer.top - 1 ||
        bottom > outer.bottom + 1
      ) {
        faults.push(`${label.textContent} is cut off`)
      }
      for (const other of labels.slice(0, i)) {
        const box = other.getBoundingClientRect()
        if (left < box.right && box.left < right && top < box.bottom - 3 && box.top < bottom - 3) {
          faults.push(`${label.textContent} covers ${other.textContent}`)
        }
      }
    })
  }
  return { pictures: pictures.length, faults }
}

t.test(
  'in Chromium, wide and narrow, nothing is cut off or covered',
  needs('chromium'),
  async (t) => {
    const space = new Workspace(t, {
      'faulty.sam': faulty(),
      'panel.sam': simulateLibrary(PANEL).lines,
    })
    await space.out(`sam-dedup faulty.sam --report faulty.html -o /dev/null
    sam-dedup panel.sam --umi RX,duplex=true --report panel.html -o /dev/null`)
    const frames = ['faulty.html', 'panel.html'].flatMap((page) =>
      [1200, 360].map((width) => `<iframe src="${page}" width="${width}"></iframe>`),
    )
    const script = `onload = () => { document.title = JSON.stringify([...document.querySelectorAll('iframe')].map(${inspect})) }`
    space.write('frames.html', `${frames.join('')}<script>${script}</script>`)
    const dom = await space.out(
      `chromium --headless --no-sandbox --disable-gpu --user-data-dir=profile --allow-file-access-from-files \\
      --disable-background-networking --host-resolver-rules='MAP * ~NOTFOUND' --dump-dom 'file://${space.path('frames.html')}'`,
    )
    t.same(
      JSON.parse(/<title>(.*?)<\/title>/.exec(dom)[1]),
      [5, 5, 6, 6].map((pictures) => ({ pictures, faults: [] })),
    )
  },
)
