/*
 * The drawings' colours. All text stands on a filled shape, and lines are mid-grey, so the page
 * behind can be light or dark.
 */
#ifndef HUFF_EXPLAIN_PALETTE_H
#define HUFF_EXPLAIN_PALETTE_H

#define COLOUR_LINE "#7d8590"
#define COLOUR_TEXT "#1f2328"
#define COLOUR_CODEWORD "#0a4aa8"
#define COLOUR_INNER "#e9edf2"
#define COLOUR_SYMBOL "#fff1c2"
#define COLOUR_ZERO "#1f6feb"
#define COLOUR_ONE "#c4500f"
#define COLOUR_BIT_TEXT "#ffffff"

#endif
