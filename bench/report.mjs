/** Prints a Markdown table, with the first column to the left and the others to the right. */
export function printTable(title, header, rows) {
  const lines = [header, ...rows].map((row) => row.map(String));
  const widths = header.map((_, i) => Math.max(3, ...lines.map((line) => line[i].length)));
  const print = (line) =>
    `| ${line.map((cell, i) => (i === 0 ? cell.padEnd(widths[i]) : cell.padStart(widths[i]))).join(' | ')} |`;
  const rule = widths.map((width, i) => '-'.repeat(width - 1) + (i === 0 ? '-' : ':'));
  console.log(['', title, '', ...[lines[0], rule, ...lines.slice(1)].map(print)].join('\n'));
}

export const mebibytes = (bytes) => (bytes / 2 ** 20).toFixed(0);
