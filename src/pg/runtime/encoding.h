/*
 * Text inside an index is UTF-8, so that a value still matches its labels
 * after it has been restored into a database of another encoding.
 */
#ifndef GEOMQ_ENCODING_H
#define GEOMQ_ENCODING_H

/* The text as it is stored, which is mostly the text itself.  Updates the size. */
extern const char *text_to_stored(const char *text, size_t *size);

/* Takes any bytes that a zero follows.  NULL if they are not text. */
extern const char *text_from_stored(const char *bytes, size_t size);

/* A copy that is safe to show: each byte of no valid character becomes a question mark. */
extern char *printable(const char *text);

#endif
