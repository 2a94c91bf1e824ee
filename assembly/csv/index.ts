export { csvConvert } from './convert';
export { csvFieldTexts, csvFlagFieldCounts, csvRecordTexts } from './fields';
export { csvIndexRecords } from './records';
