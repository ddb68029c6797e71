import { type Content, type Markup, markup } from '../drawing/markup.js';

/** The start of a page that needs no other file, up to its body. `policy` is its content security policy. */
export function htmlHead(title: string, policy: Content, styles: Markup): Markup {
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<link rel="icon" href="data:,">
<title>${title}</title>
<style>${styles}</style>
</head>`;
}
