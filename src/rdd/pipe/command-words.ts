import { invalidArgument } from '../../errors/arguments.js';

/** The program and its arguments. In a string, quotes keep spaces in a word; nothing else has a meaning. */
export function wordsOf(command: unknown): string[] {
  const words = typeof command === 'string' ? cutIntoWords(command) : command;
  const isWord = (word: unknown): boolean => typeof word === 'string' && !word.includes('\0');
  if (Array.isArray(words) && words[0] && words.every(isWord)) return [...words];
  throw invalidArgument(
    'The command of pipe()',
    'a program and its arguments, in a string or an array of strings',
    command,
  );
}

function cutIntoWords(command: string): string[] {
  const words: string[] = [];
  let end = -1;
  for (const { 0: piece, 1: single, 2: double, index } of command.matchAll(/'([^']*)'|"([^"]*)"|[^\s'"]+|['"]/g)) {
    if (piece === "'" || piece === '"')
      throw invalidArgument('The command of pipe()', 'an array, or a string whose quotes are closed', command);
    if (index !== end) words.push('');
    words[words.length - 1] += single ?? double ?? piece;
    end = index + piece.length;
  }
  return words;
}
