/*
 * Text inside an index is UTF-8, so that a value still matches its labels
 * after it has been restored into a database of another encoding.
 *
 * Not all text survives the conversion: WIN1252 has bytes that Unicode lacks,
 * and EUC_JP has two codes for some characters, which SQL tells apart.  Such
 * text is stored as the byte 0xFF, which UTF-8 never has, the number of its
 * encoding, and its own bytes.
 */
#ifndef GEOMQ_ENCODING_H
#define GEOMQ_ENCODING_H

/* The text as it is stored, which no other text is.  Updates the size. */
extern const char *text_to_stored(const char *text, size_t *size);

/* Takes any bytes that a zero follows.  NULL if they are not text. */
extern const char *text_from_stored(const char *bytes, size_t size);

/* A copy that is safe to show: each byte of no valid character becomes a question mark. */
extern char *printable(const char *text);

#endif
