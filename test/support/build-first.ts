import { execFileSync } from 'node:child_process';

/** Tests import `src/`, but the kernels and the workers' code come from `build/`. */
export default function buildFirst() {
  execFileSync(process.execPath, ['scripts/build.mjs', 'kernels', 'js'], { stdio: 'inherit' });
}
