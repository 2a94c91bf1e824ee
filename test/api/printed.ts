import { vi } from 'vitest';

/** What an action prints, without the line break that ends it. */
export async function printed(action) {
  const log = vi.spyOn(console, 'log').mockImplementation(() => {});
  try {
    await action();
    return log.mock.calls.join('\n');
  } finally {
    log.mockRestore();
  }
}
