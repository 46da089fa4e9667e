export { CheckAttrError, type ErrorCode } from './base/errors.js';
export { type AttributesAtOptions, attributesAt } from './isomorphic-git/attributes-at.js';
export { type WithAttributesOptions, withAttributes } from './isomorphic-git/with-attributes.js';
