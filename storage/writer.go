package storage

import (
	"context"
	"database/sql"
	"errors"
	"sync"
)

// writer is the one connection that changes a file. It keeps its statements prepared, and
// does without sql.Tx, since at thousands of commits a second both would cost more than the writing.
type writer struct {
	mu sync.Mutex
	db *sql.DB
	transaction
}

// transaction runs statements between a writer's BEGIN and COMMIT.
type transaction struct {
	conn       *sql.Conn
	statements map[string]*sql.Stmt
}

// openWriter also brings the file to the present format.
func openWriter(path string, pragmas ...string) (*writer, error) {
	db := connect(path, readWrite, pragmas...)
	conn, err := db.Conn(context.Background())
	if err != nil {
		return nil, errors.Join(err, db.Close())
	}

	w := &writer{db: db}
	w.conn = conn
	w.statements = map[string]*sql.Stmt{}
	if err := w.migrate(); err != nil {
		_ = w.close()
		return nil, err
	}
	return w, nil
}

func (w *writer) transact(f func(*transaction) error) error {
	w.mu.Lock()
	defer w.mu.Unlock()

	if _, err := w.exec("BEGIN IMMEDIATE"); err != nil {
		return err
	}
	err := f(&w.transaction)
	if err == nil {
		_, err = w.exec("COMMIT")
	}
	if err != nil {
		_, _ = w.exec("ROLLBACK") // after some errors, SQLite has done so itself
	}
	return err
}

// Exec runs statements outside any transaction.
func (w *writer) Exec(query string, args ...any) (sql.Result, error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.conn.ExecContext(context.Background(), query, args...)
}

func (w *writer) close() error {
	for _, statement := range w.statements {
		_ = statement.Close()
	}
	return errors.Join(w.conn.Close(), w.db.Close())
}

// exec keeps the statement, so its text must be one of few.
func (t *transaction) exec(query string, args ...any) (sql.Result, error) {
	statement := t.statements[query]
	if statement == nil {
		var err error
		statement, err = t.conn.PrepareContext(context.Background(), query)
		if err != nil {
			return nil, err
		}
		t.statements[query] = statement
	}
	return statement.Exec(args...)
}

func (t *transaction) queryRow(query string, args ...any) *sql.Row {
	return t.conn.QueryRowContext(context.Background(), query, args...)
}

func (t *transaction) query(query string) (*sql.Rows, error) {
	return t.conn.QueryContext(context.Background(), query)
}
