// Package text is the one way in for users' text, and makes it safe on the way out.
package text

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"regexp"
	"strings"
	"sync"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// MaxFileSize is the largest file that is read, in bytes.
const MaxFileSize = 64 << 20

// A Position is a place in a user's file. Line is 0 if it is not known.
type Position struct {
	File string
	Line int
}

func (p Position) String() string {
	if p.Line > 0 {
		return fmt.Sprintf("%s:%d", p.File, p.Line)
	}
	return p.File
}

// An Error is a fault in a user's file.
type Error struct {
	Position
	Cause string
}

func (e *Error) Error() string {
	if e.File == "" {
		return e.Cause
	}
	return e.Position.String() + ": " + e.Cause
}

// Errorf returns an [*Error] at the position.
func (p Position) Errorf(format string, args ...any) error {
	return &Error{p, fmt.Sprintf(format, args...)}
}

// A File is the text of a user's file, in UTF-8.
type File struct {
	Name string
	Data []byte
	// Guessed is the first line that was not UTF-8, in a file that names no encoding
	// and so was read as Windows-1252. It is 0 otherwise.
	Guessed int
}

// At returns the position of a line of the file.
func (f *File) At(line int) Position { return Position{f.Name, line} }

// IsXML reports whether the text starts like an XML document.
func (f *File) IsXML() bool { return bytes.HasPrefix(bytes.TrimSpace(f.Data), []byte("<")) }

// Read reads and decodes a file. The path "-" means standard input.
func Read(path string) (*File, error) {
	data, err := ReadBytes(path)
	if err != nil {
		return nil, err
	}
	return Decode(path, data)
}

// ReadBytes reads a file, and unpacks it if it is gzipped.
func ReadBytes(path string) ([]byte, error) {
	data, err := readAll(path)
	if err == nil && bytes.HasPrefix(data, []byte("\x1f\x8b")) {
		data, err = gunzip(data)
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	if err != nil {
		return nil, Position{File: path}.Errorf("cannot read the file: %v", err)
	}
	return data, nil
}

func gunzip(data []byte) ([]byte, error) {
	unpacker, err := gzip.NewReader(bytes.NewReader(data))
	if err == nil {
		data, err = io.ReadAll(io.LimitReader(unpacker, MaxFileSize+1))
	}
	if err != nil {
		return nil, fmt.Errorf("it is gzipped, and damaged (%v)", err)
	} else if len(data) > MaxFileSize {
		return nil, errTooLarge
	}
	return data, nil
}

// IsZip reports whether a file is a zip archive, as workbooks are.
func IsZip(data []byte) bool { return bytes.HasPrefix(data, []byte("PK\x03\x04")) }

// binaries names kinds of file by their first bytes.
var binaries = [...][2]string{
	{"PK\x03\x04", "a zip archive, or an Office or Visio document; unpack it, or export the model from its tool"},
	{"\xd0\xcf\x11\xe0", "an old Office or Visio document; save it in a newer form"},
	{"%PDF-", "a PDF document"},
	{"\x89PNG", "a PNG picture"},
	{"\xff\xd8\xff", "a JPEG picture"},
	{"GIF8", "a GIF picture"},
	{"7z\xbc\xaf", "a 7z archive; unpack it"},
	{"Rar!\x1a", "a RAR archive; unpack it"},
	{"\xfd7zXZ", "packed with xz; unpack it"},
}

var errTooLarge = fmt.Errorf("it is larger than %d MB, which is the limit", MaxFileSize>>20)

var readStdin = sync.OnceValues(func() ([]byte, error) { return readOpen(os.Stdin) })

func readAll(path string) ([]byte, error) {
	if path == "-" {
		return readStdin()
	}
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return readOpen(f)
}

func readOpen(f *os.File) ([]byte, error) {
	var buf bytes.Buffer
	if info, err := f.Stat(); err == nil && info.Size() > MaxFileSize {
		return nil, errTooLarge
	} else if err == nil {
		buf.Grow(int(info.Size()) + bytes.MinRead)
	}
	if n, err := buf.ReadFrom(io.LimitReader(f, MaxFileSize+1)); err != nil {
		return nil, err
	} else if n > MaxFileSize {
		return nil, errTooLarge
	}
	return buf.Bytes(), nil
}

var declaration = regexp.MustCompile(`<\?xml[^>]*?encoding\s*=\s*["']([^"']+)`)

// Decode turns the bytes of a file into UTF-8. A byte-order mark decides first.
// Then valid UTF-8 is taken as such, since editors change the encoding and leave
// the declaration. Then an XML declaration decides.
func Decode(name string, data []byte) (*File, error) {
	f := &File{Name: name}
	for _, kind := range binaries {
		if bytes.HasPrefix(data, []byte(kind[0])) {
			return nil, f.At(0).Errorf("this is not a text file: it is %s", kind[1])
		}
	}
	enc := wide(data)
	if enc == nil && !utf8.Valid(data) {
		var err error
		if enc, err = f.narrow(data); err != nil {
			return nil, err
		}
	}
	if enc != nil {
		var err error
		if data, err = enc.NewDecoder().Bytes(data); err != nil {
			return nil, f.At(0).Errorf("cannot decode the file: %v", err)
		}
	}
	f.Data = bytes.TrimLeft(data, "\ufeff")
	if at := bytes.IndexByte(f.Data, 0); at >= 0 {
		return nil, f.At(lineAt(f.Data, at)).Errorf("this is not a text file: it holds a zero byte")
	}
	if bytes.IndexByte(f.Data, '\n') < 0 {
		f.Data = bytes.ReplaceAll(f.Data, []byte("\r"), []byte("\n"))
	}
	return f, nil
}

func lineAt(data []byte, offset int) int { return 1 + bytes.Count(data[:offset], []byte("\n")) }

// wide recognises UTF-16 and UTF-32.
func wide(data []byte) encoding.Encoding {
	switch head := string(data[:min(4, len(data))]); {
	case head == "\xff\xfe\x00\x00":
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case head == "\x00\x00\xfe\xff":
		return utf32.UTF32(utf32.BigEndian, utf32.UseBOM)
	case strings.HasPrefix(head, "\xff\xfe"), len(head) == 4 && head[0] != 0 && head[1] == 0 && head[3] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case strings.HasPrefix(head, "\xfe\xff"), len(head) == 4 && head[0] == 0 && head[1] != 0 && head[2] == 0:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}

// narrow finds the encoding of data that is not valid UTF-8.
func (f *File) narrow(data []byte) (encoding.Encoding, error) {
	if m := declaration.FindSubmatch(data[:min(len(data), 1<<16)]); m != nil && !bytes.HasPrefix(bytes.ToLower(m[1]), []byte("utf")) {
		enc, err := htmlindex.Get(string(m[1]))
		if err != nil {
			return nil, f.At(1).Errorf("the encoding %q is not known; save the file as UTF-8", m[1])
		}
		return enc, nil
	}
	bad, good, first := 0, 0, -1
	for at := 0; at < len(data); {
		r, size := utf8.DecodeRune(data[at:])
		if r == utf8.RuneError && size == 1 {
			if bad++; first < 0 {
				first = at
			}
		} else if size > 1 {
			good++
		}
		at += size
	}
	if good >= bad {
		return nil, f.At(lineAt(data, first)).Errorf("the file mixes UTF-8 with another encoding (byte 0x%X); save it as UTF-8", data[first])
	}
	f.Guessed = lineAt(data, first)
	return charmap.Windows1252, nil
}
