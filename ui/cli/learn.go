package cli

import (
	"context"

	"github.com/spf13/cobra"

	"probe101/project"
	"probe101/project/pointlist"
)

func (a *app) learnCommand() *cobra.Command {
	var path string
	var numbers []string
	run := func(ctx context.Context, _ []string) error { return a.learn(ctx, path, numbers) }
	c := a.command("learn", "Make the point list that the traffic of --project shows; without -o, merge it into the project", run)
	c.Flags().StringSliceVar(&numbers, "session", nil, "only from the sessions with these `NUMBERS`")
	addOutput(c, &path, ".csv or .xlsx")
	return c
}

func (a *app) learn(ctx context.Context, path string, numbers []string) error {
	if path != "" {
		return a.viewing(a.project, func(p *project.Project) error { return a.learnToFile(ctx, p, path, numbers) })
	}

	s, old, err := a.settings(project.Imported)
	if err != nil {
		return err
	}
	if old == nil {
		return errNoProject
	}
	return a.within(s, func(p *project.Project) error { return a.learnToProject(ctx, p, numbers) })
}

func (a *app) lesson(ctx context.Context, p *project.Project, numbers []string) (project.Lesson, error) {
	sessions, err := chosen(p, numbers...)
	if err != nil {
		return project.Lesson{}, err
	}
	lesson, err := p.Learn(ctx, sessions, a.percent)
	a.sayAll("Note", lesson.Notes)
	return lesson, err
}

func (a *app) sayAll(kind string, texts []string) {
	const mostShown = 50
	for _, text := range texts[:min(len(texts), mostShown)] {
		a.say("%s: %s", kind, text)
	}
	if len(texts) > mostShown {
		a.say("… and %d more.", len(texts)-mostShown)
	}
}

func (a *app) learnToFile(ctx context.Context, p *project.Project, path string, numbers []string) error {
	lesson, err := a.lesson(ctx, p, numbers)
	if err == nil {
		err = pointlist.Save(path, lesson.Points, p.List().Format())
	}
	if err != nil {
		return err
	}
	a.say("Wrote %s to %s. The column “inferred” names what is not sure.", project.Counted(len(lesson.Points), "point"), path)
	return nil
}

func (a *app) learnToProject(ctx context.Context, p *project.Project, numbers []string) error {
	lesson, err := a.lesson(ctx, p, numbers)
	if err != nil {
		return err
	}
	merged, err := p.TakeLesson(lesson)
	if err != nil {
		return err
	}
	a.sayAll("Note", merged.Kept)
	a.say("Added %s and filled in %d; the project has %d.", project.Counted(merged.Added, "point"), merged.Changed, len(merged.Points))
	return nil
}
