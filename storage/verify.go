package storage

import (
	"database/sql"
	"errors"
	"slices"
	"strings"
	"sync"

	"modernc.org/sqlite"
	codes "modernc.org/sqlite/lib"

	"probe101/engine/message"
)

// checkedInFull is the size up to which every page is checked on opening.
const checkedInFull = 32 << 20

var errLocked = message.Errorf("another program has locked it, such as a database viewer or a backup: close it there, and try again")

// hasCode reports an error of SQLite's with one of some primary result codes.
func hasCode(err error, wanted ...int) bool {
	const primary = 0xFF
	cause, isSQLite := errors.AsType[*sqlite.Error](err)
	return isSQLite && slices.Contains(wanted, cause.Code()&primary)
}

func isLocked(err error) bool { return hasCode(err, codes.SQLITE_BUSY, codes.SQLITE_LOCKED) }

// needsSideFiles reports that a file could not be read because nothing can be made beside it.
func needsSideFiles(err error) bool {
	return hasCode(err, codes.SQLITE_CANTOPEN, codes.SQLITE_READONLY)
}

// schemaObject is a table, an index, a view or a trigger.
type schemaObject struct{ kind, name, definition string }

func schemaOf(db *sql.DB) (objects []schemaObject, err error) {
	scan := func(rows *sql.Rows) error {
		var o schemaObject
		err := rows.Scan(&o.kind, &o.name, &o.definition)
		o.definition = strings.Join(strings.Fields(o.definition), " ")
		objects = append(objects, o)
		return err
	}

	// SQLite's own tables hold only counters and statistics.
	err = eachRow(db, scan, `SELECT type, name, coalesce(sql, '') FROM sqlite_schema
		WHERE NOT (type = 'table' AND name GLOB 'sqlite_*') ORDER BY name`)
	return objects, err
}

// ourSchemas holds what each format has, from format 1 on.
var ourSchemas = sync.OnceValues(func() (schemas [][]schemaObject, err error) {
	db, _ := sql.Open("sqlite", ":memory:") // it connects at first use
	db.SetMaxOpenConns(1)
	defer func() { _ = db.Close() }()

	for _, step := range migrations {
		_, err := db.Exec(step)
		if err != nil {
			return nil, err
		}
		schema, err := schemaOf(db)
		if err != nil {
			return nil, err
		}
		schemas = append(schemas, schema)
	}
	return schemas, nil
})

// foreignSchemaError is a file that another program has changed.
type foreignSchemaError struct{ object schemaObject }

func (e foreignSchemaError) Error() string { return e.Message().String() }

// Message implements message.Source.
func (e foreignSchemaError) Message() message.Text {
	return message.New("another program has added or changed the %s %.60q, which could lose what is recorded: undo that, or open an earlier copy",
		e.object.kind, e.object.name)
}

// checkSchema comes before any other query: a trigger can discard frames, and a view can run for ever.
func checkSchema(db *sql.DB) error {
	schemas, err := ourSchemas()
	if err != nil {
		return err
	}
	found, err := schemaOf(db)
	if err != nil {
		return err
	}
	var version int
	err = db.QueryRow("PRAGMA user_version").Scan(&version)
	if err != nil {
		return err
	}

	ours := schemas[min(max(version, 1), len(schemas))-1]
	for _, o := range slices.Concat(found, ours) {
		if !slices.Contains(ours, o) || !slices.Contains(found, o) {
			return foreignSchemaError{object: o}
		}
	}
	return nil
}

// inspect looks for damage: in every page of a small file, and in the sessions of a large one.
func (f *file) inspect() error {
	err := checkSchema(f.reader)
	if err != nil {
		return err
	}

	var sessions, pages, pageSize int64
	row := f.reader.QueryRow("SELECT count(*), (SELECT * FROM pragma_page_count), (SELECT * FROM pragma_page_size) FROM sessions")
	err = row.Scan(&sessions, &pages, &pageSize)
	if err != nil || pages*pageSize > checkedInFull {
		return err
	}
	return quickCheck(f.reader.QueryRow)
}

func quickCheck(queryRow func(query string, args ...any) *sql.Row) error {
	var verdict string
	err := queryRow("PRAGMA quick_check(1)").Scan(&verdict)
	if err == nil && verdict != "ok" {
		return errors.New(strings.ReplaceAll(verdict, "\n", " "))
	}
	return err
}

// explainInspection calls a file damaged only where nothing else explains the error.
func explainInspection(err error) error {
	switch {
	case errors.As(err, new(foreignSchemaError)):
		return err
	case isLocked(err):
		return errLocked
	case needsSideFiles(err):
		return message.Errorf("its side files cannot be used in this folder: copy it, with its -wal file, to a folder that can be written (%w)", err)
	}
	return message.Errorf("it is damaged, and was left as it is: open an earlier copy (%w)", err)
}
