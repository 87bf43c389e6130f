package project

import (
	"cmp"

	"probe101/engine/record"
	"probe101/engine/transfer"
	"probe101/project/internal/fault/relayrecord"
	"probe101/project/internal/store/filestore"
	"probe101/storage"
)

// Files lists the files that the project holds, oldest first.
func (p *Project) Files() ([]storage.FileInfo, error) { return p.store.Files() }

// File returns a stored file.
func (p *Project) File(info storage.FileInfo) (transfer.File, error) { return p.store.File(info) }

// DeleteFile removes a file from the project.
func (p *Project) DeleteFile(info storage.FileInfo) error { return p.store.DeleteFile(info.ID) }

// AddFile stores a file from disk, for a simulated station to offer.
func (p *Project) AddFile(f transfer.File) error { return p.workspace.Files.Keep(f, storage.Offered) }

// Decode reads a stored file. A COMTRADE CFG is joined with the DAT that was
// stored nearest to it. With an error, the content holds what came before it.
func (p *Project) Decode(info storage.FileInfo, o record.Options) (record.Content, error) {
	content, err := p.workspace.Files.Decode(info, o)
	for _, w := range content.Waveforms {
		w.Station = cmp.Or(w.Station, p.Settings().Site)
		w.Rename(p.FaultChoice(w).Names)
	}
	return content, err
}

// Holds reports whether a stored file is the one that a directory entry lists.
func Holds(stored storage.FileInfo, e transfer.Entry) bool { return filestore.Holds(stored, e) }

// LoadFile reads a file from disk for an upload or an offer.
func LoadFile(path string, name transfer.Name) (transfer.File, error) {
	return filestore.LoadFile(path, name)
}

// ReadRecord reads a record from disk: a downloaded file, a CFF, a zip, or a
// CFG or DAT with the other beside it.
func ReadRecord(path string, kind transfer.Kind, o record.Options) (transfer.File, record.Content, error) {
	return filestore.ReadRecord(path, kind, o)
}

// LoadRelayRecord reads any record from disk, for a simulated relay to offer under a fault number.
func LoadRelayRecord(path string, fault uint16, o record.Options) (transfer.File, error) {
	return relayrecord.Load(path, fault, o)
}
