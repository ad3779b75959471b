package traceflow.input.text;

import java.nio.charset.StandardCharsets;

/** A position in a file, from which bytes and words are read. It holds one block of the file. */
public final class ByteCursor {
  /** The longest block. Its counts must fit the entries of a {@link TextIndex}. */
  static final int MAX_BLOCK = 1 << 15;

  private static final int MIN_BLOCK = 1 << 7;

  /**
   * A file has at least this many blocks if it can, so that a rank reads little beside its part.
   */
  private static final int MIN_BLOCKS = 256;

  /** A longer word is cut here. No number or name of a section is that long. */
  private static final int MAX_WORD = 400;

  private final FileBytes file;
  private final TextIndex index;
  private final byte[] buffer;
  private final byte[] word = new byte[MAX_WORD];
  private long bufferStart;
  private int at;
  private int limit;

  public ByteCursor(FileBytes file) {
    this(file, TextIndex.NONE);
  }

  public ByteCursor(FileBytes file, TextIndex index) {
    this.file = file;
    this.index = index;
    buffer = new byte[(int) Math.max(MIN_BLOCK, Math.min(MAX_BLOCK, file.size() / MIN_BLOCKS))];
  }

  int blockSize() {
    return buffer.length;
  }

  public long position() {
    return bufferStart + at;
  }

  public long remaining() {
    return file.size() - position();
  }

  public void seek(long position) {
    if (position >= bufferStart && position <= bufferStart + limit) {
      at = (int) (position - bufferStart);
    } else {
      bufferStart = position;
      at = 0;
      limit = 0;
    }
  }

  /** The next byte, or -1 at the end of the file. */
  public int peek() {
    return at < limit || fill() ? buffer[at] & 0xFF : -1;
  }

  /** As {@link #peek}, and moves past the byte. */
  public int read() {
    return at < limit || fill() ? buffer[at++] & 0xFF : -1;
  }

  private boolean fill() {
    long position = position();
    if (position >= file.size()) {
      return false;
    }
    at = (int) (position % buffer.length);
    bufferStart = position - at;
    limit = file.read(bufferStart, buffer);
    return true;
  }

  /** Reads the whole block that starts here, into an array that the next read may overwrite. */
  byte[] readBlock() {
    peek();
    at = limit;
    return buffer;
  }

  /** Moves past this ASCII text if it comes next, and returns whether it does. */
  public boolean accept(String text) {
    long start = position();
    for (int k = 0; k < text.length(); k++) {
      if (read() != text.charAt(k)) {
        seek(start);
        return false;
      }
    }
    return true;
  }

  /** Moves to the next word, and returns the number of line ends before it. */
  public long skipBlanks() {
    long lineEnds = 0;
    for (int next = peek(); next >= 0 && next <= ' '; next = peek()) {
      lineEnds += next == '\n' ? 1 : 0;
      at++;
    }
    return lineEnds;
  }

  /** Reads up to the next blank or {@code stop}. */
  public String word(char stop) {
    int length = 0;
    for (int next = peek(); next > ' ' && next != stop && length < MAX_WORD; next = peek()) {
      word[length++] = buffer[at++];
    }
    return new String(word, 0, length, StandardCharsets.ISO_8859_1);
  }

  /**
   * Moves past at most this many items, and returns how many. It stops before the item after them,
   * at the end of the file, or before any of the marks $, &lt; and =.
   */
  public long skip(TextIndex.Item item, long most) {
    long left = most;
    boolean isInWord = false;
    // A word may start here even after a letter, as after a tag, which the index does not count.
    long start = position();
    while (true) {
      if (at == limit && position() > start && position() % buffer.length == 0) {
        long block = position() / buffer.length;
        for (; index.isPlain(block) && index.count(block, item) <= left; block++) {
          left -= index.count(block, item);
          isInWord = index.endsInWord(block);
        }
        seek(block * buffer.length);
      }
      int next = peek();
      boolean starts = item.startsAt(next, isInWord);
      if (next < 0 || TextIndex.isMark(next) || (starts && left == 0)) {
        return most - left;
      }
      left -= starts ? 1 : 0;
      isInWord = next > ' ';
      at++;
    }
  }
}
