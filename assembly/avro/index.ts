export { avroDecode } from './decode';
export { avroEncode } from './encode';
