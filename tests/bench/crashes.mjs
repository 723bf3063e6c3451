import { crashRounds } from '../operations/crashes.mjs';
import { readOptions } from './support/options.mjs';
import { fixed, printTable } from './support/table.mjs';

const { rounds, seed } = readOptions('Crashes', {
  rounds: [200, 'times that the server is killed'],
  seed: [1, 'for the models and the moments'],
});
const { edits, imports, patches, checks } = await crashRounds(rounds, seed);
printTable(
  'kill -9 among edits, imports and refinement',
  [
    {
      Rounds: rounds,
      'Answered edits checked': fixed(edits),
      Imports: fixed(imports),
      'Map patches': fixed(patches),
      'Integrity checks': fixed(checks),
    },
  ],
  'A lost edit or a damaged file would have ended the run with an error.',
);
