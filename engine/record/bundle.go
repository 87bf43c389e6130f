package record

import (
	"archive/zip"
	"bytes"
	"errors"
	"io"
	"path"
	"regexp"
	"strings"

	"probe101/engine/message"
)

// maxCFFHead is how far into a CFF its DAT part may begin, in octets.
const maxCFFHead = 8 << 20

var cffPart = regexp.MustCompile(`(?i)---\s*file type:\s*(CFG|DAT|INF|HDR)[^\r\n]*(?:\r\n|\r|\n)`)

func isCFF(b []byte) bool { return cffPart.Match(textHead(b, 256)) }

func isZip(b []byte) bool { return bytes.HasPrefix(b, []byte("PK\x03\x04")) }

func (r *comtradeReader) readCFF(file []byte) (*Waveform, error) {
	file = plainText(file)
	head := file[:min(len(file), maxCFFHead)]
	var cfg, header []byte
	headerAt := -1
	for at := 0; ; {
		m := cffPart.FindSubmatchIndex(head[at:])
		if m == nil {
			return nil, message.Errorf("the CFF has no DAT part in its first %d MiB", maxCFFHead>>20)
		}
		kind := strings.ToUpper(string(head[at+m[2] : at+m[3]]))
		if headerAt >= 0 {
			header = head[headerAt : at+m[0]]
			headerAt = -1
		}
		at += m[1]

		switch kind {
		case "CFG":
			cfg = file[at:] // its reader stops by itself
		case "HDR":
			headerAt = at
		case "DAT":
			return r.readWhole(cfg, file[at:], header)
		}
	}
}

func (r *comtradeReader) readWhole(cfg, dat, header []byte) (*Waveform, error) {
	w, err := r.readPair(cfg, dat)
	if err == nil {
		w.SetHeader(header)
	}
	return w, err
}

// archive is the COMTRADE files of a zip, by their names in lower case.
type archive struct {
	names []string
	files map[string][]byte
}

func unpack(data []byte) (archive, error) {
	a := archive{files: map[string][]byte{}}
	zipped, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // no name is used as a path
		return a, message.Errorf("the zip archive cannot be read: %w", err)
	}

	room := uint64(MaxOctets)
	for _, f := range zipped.File {
		name := strings.ToLower(f.Name)
		if !isRecordFile(name) {
			continue
		}
		if f.UncompressedSize64 > room {
			return a, errTooLarge
		}
		room -= f.UncompressedSize64

		a.files[name], err = unpackFile(f)
		if err != nil {
			return a, message.Errorf("%s in the zip archive cannot be read: %w", f.Name, err)
		}
		a.names = append(a.names, name)
	}
	return a, nil
}

// isRecordFile takes a name in lower case.
func isRecordFile(name string) bool {
	if strings.HasPrefix(name, "__macosx/") { // macOS keeps attributes there, under the files' own names
		return false
	}
	ext := path.Ext(name)
	return ext == ".cfg" || ext == ".dat" || ext == ".cff" || ext == ".hdr"
}

func unpackFile(f *zip.File) ([]byte, error) {
	r, err := f.Open() // it fails rather than read past the stated size
	if err != nil {
		return nil, err
	}
	content := bytes.NewBuffer(make([]byte, 0, f.UncompressedSize64+bytes.MinRead))
	_, err = io.Copy(content, r)
	return content.Bytes(), errors.Join(err, r.Close())
}

// readZip returns the records in an archive. One without any is just a file.
func (r *comtradeReader) readZip(data []byte) ([]*Waveform, error) {
	a, err := unpack(data)
	if err != nil {
		return nil, err
	}

	var all []*Waveform
	for _, name := range a.names {
		if path.Ext(name) == ".dat" || path.Ext(name) == ".hdr" {
			continue
		}
		w, err := r.readFrom(a, name)
		if err != nil {
			return all, message.Errorf("%s: %w", name, err)
		}
		all = append(all, w)
	}
	return all, nil
}

func (r *comtradeReader) readFrom(a archive, name string) (*Waveform, error) {
	stem, isConfig := strings.CutSuffix(name, ".cfg")
	if !isConfig {
		return r.readCFF(a.files[name])
	}
	dat, found := a.files[stem+".dat"]
	if !found {
		return nil, ErrNoData
	}
	return r.readWhole(a.files[name], dat, a.files[stem+".hdr"])
}
