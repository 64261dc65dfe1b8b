// Rewrites the committed files that are generated from other sources. `npm run generate` runs this.
import { writeFileSync } from 'node:fs';
import { GENERATED } from './generated';

for (const [path, generate] of Object.entries(GENERATED)) writeFileSync(path, generate());
