/** Gmsh files in every format, of a mesh `{nodes: [[id, x, y, z]], elements: [[type, ...ids]]}`. */

const CUBE_CORNERS = [
  [0, 0, 0],
  [1, 0, 0],
  [1, 1, 0],
  [0, 1, 0],
  [0, 0, 1],
  [1, 0, 1],
  [1, 1, 1],
  [0, 1, 1],
];
const CUBE_TETRAHEDRA = [
  [0, 1, 2, 6],
  [0, 2, 3, 6],
  [0, 3, 7, 6],
  [0, 7, 4, 6],
  [0, 4, 5, 6],
  [0, 5, 1, 6],
];
export const idOf = (corner) => 100 - 7 * corner;

/** A box of 1 by 2 by 3 in six tetrahedra, with ids that fall and have gaps, a stray node, a point, a line and a face. */
export const box = () => ({
  nodes: [...CUBE_CORNERS.map(([x, y, z], i) => [idOf(i), x, 2 * y, 3 * z]), [500, 9.5, 9, 9]],
  elements: [
    [15, 500],
    [1, 100, 500],
    [2, 100, 93, 86],
    ...CUBE_TETRAHEDRA.map((corners) => [4, ...corners.map(idOf)]),
  ],
});

const WRITERS = { int: ['Int32', 4], size: ['BigUInt64', 8], real: ['Double', 8] };

/** Rows are lists of `[kind, ...numbers]`. */
function encode(rows, { binary, order = 'LE' }) {
  if (!binary) return rows.map((row) => `${row.flatMap((run) => run.slice(1)).join(' ')}\n`);
  const write = (kind) => (value) => {
    const bytes = Buffer.alloc(WRITERS[kind][1]);
    bytes[`write${WRITERS[kind][0]}${order}`](kind === 'size' ? BigInt(value) : value);
    return bytes;
  };
  return [...rows.flat().flatMap(([kind, ...values]) => values.map(write(kind))), '\n'];
}

function oldSections({ nodes, elements }, version, form) {
  const row = ([type, ...ids], i) => {
    if (version === '1') return [['int', i + 1, type, 1, 1, ids.length, ...ids]];
    return [['int', ...(form.binary ? [type, 1, 2, i + 1] : [i + 1, type, 2]), 1, 1, ...ids]];
  };
  const nodeRows = nodes.map(([id, ...at]) => [
    ['int', id],
    ['real', ...at],
  ]);
  return [
    [`${nodes.length}\n`, ...encode(nodeRows, form)],
    [`${elements.length}\n`, ...encode(elements.map(row), form)],
  ];
}

/** The first node is in a block of its own, with two parameters. */
function blockSections({ nodes, elements }, version, form) {
  const late = version === '4.1';
  const id = late ? 'size' : 'int';
  const head = (blocks, count) => [['size', blocks, count, ...(late ? [1, 500] : [])]];
  const block = (kind, count) => [
    ['int', ...(late ? [2, 7] : [7, 2]), kind],
    ['size', count],
  ];
  const nodeBlock = (run, extra) => {
    const [ids, places] = [
      run.map((node) => [[id, node[0]]]),
      run.map((node) => [['real', ...node.slice(1), ...extra]]),
    ];
    return [
      block(Math.sign(extra.length), run.length),
      ...(late ? [...ids, ...places] : ids.map((row, i) => [...row, ...places[i]])),
    ];
  };
  const elementBlocks = elements.flatMap(([type, ...ids], i) => [block(type, 1), [[id, i + 1, ...ids]]]);
  return [
    encode(
      [head(2, nodes.length), ...nodeBlock(nodes.slice(0, 1), [0.5, 0.25]), ...nodeBlock(nodes.slice(1), [])],
      form,
    ),
    encode([head(elements.length, elements.length), ...elementBlocks], form),
  ];
}

export function gmsh(mesh, version = '2.2', form = {}) {
  const [nodes, elements] = (version < '4' ? oldSections : blockSections)(mesh, version, form);
  const pieces =
    version === '1'
      ? ['$NOD\n', nodes, '$ENDNOD\n$ELM\n', elements, '$ENDELM\n']
      : [
          `$MeshFormat\n${version} ${form.binary ? 1 : 0} 8\n`,
          form.binary ? encode([[['int', 1]]], form) : [],
          '$EndMeshFormat\n$PhysicalNames\n1\n3 1 "$Nodes"\n$EndPhysicalNames\n$Nodes\n',
          nodes,
          '$EndNodes\n$Elements\n',
          elements,
          '$EndElements\n',
        ];
  return Buffer.concat(pieces.flat().map((piece) => Buffer.from(piece)));
}
