export const palette = {
  sandstone: 0xd9bf98,
  stone: 0xb4ada0,
  paving: 0xd6cdbb,
  plaster: 0xf2eadb,
  tile: 0xbf7760,
  oak: 0xcbab85,
  walnut: 0x8f735d,
  paint: 0x628f94,
  iron: 0x5f666a,
  canvas: 0xf5efe2,
  ochre: 0xdca54c,
  leaf: 0x8aac6b,
  grass: 0xa0b784,
  hedge: 0x6c9564,
  cypress: 0x5a836b,
  blossom: 0xe9b4bb,
  lavender: 0x9d8fc9,
} as const;

/** Models start a little under the ground, so that no face of theirs lies in it. */
export const FOOTING = -0.04;
