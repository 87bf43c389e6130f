package cli

import (
	"context"

	"github.com/spf13/cobra"

	"probe101/project"
	"probe101/project/pointlist"
)

type learnCmd struct{ *projects }

func (cmd learnCmd) learnCommand() *cobra.Command {
	var path string
	var numbers []string
	run := func(ctx context.Context, _ []string) error { return cmd.learn(ctx, path, numbers) }
	c := cmd.command("learn", "Make the point list that the traffic of --project shows; without -o, merge it into the project", run)
	c.Flags().StringSliceVar(&numbers, "session", nil, "only from the sessions with these `NUMBERS`")
	addOutput(c, &path, ".csv or .xlsx")
	return c
}

func (cmd learnCmd) learn(ctx context.Context, path string, numbers []string) error {
	if path != "" {
		return cmd.viewing(cmd.project, func(p *project.Project) error { return cmd.learnToFile(ctx, p, path, numbers) })
	}

	s, old, err := cmd.settings(project.Imported)
	if err != nil {
		return err
	}
	if old == nil {
		return errNoProject
	}
	return cmd.within(s, func(p *project.Project) error { return cmd.learnToProject(ctx, p, numbers) })
}

func (cmd learnCmd) lesson(ctx context.Context, p *project.Project, numbers []string) (project.Lesson, error) {
	sessions, err := chosen(p, numbers...)
	if err != nil {
		return project.Lesson{}, err
	}
	lesson, err := p.Learn(ctx, sessions, cmd.percent)
	cmd.sayAll("Note", lesson.Notes)
	return lesson, err
}

func (cmd learnCmd) learnToFile(ctx context.Context, p *project.Project, path string, numbers []string) error {
	lesson, err := cmd.lesson(ctx, p, numbers)
	if err == nil {
		err = pointlist.Save(path, lesson.Points, p.List().Format())
	}
	if err != nil {
		return err
	}
	cmd.say("Wrote %s to %s. The column “inferred” names what is not sure.", project.Counted(len(lesson.Points), "point"), path)
	return nil
}

func (cmd learnCmd) learnToProject(ctx context.Context, p *project.Project, numbers []string) error {
	lesson, err := cmd.lesson(ctx, p, numbers)
	if err != nil {
		return err
	}
	merged, err := p.TakeLesson(lesson)
	if err != nil {
		return err
	}
	cmd.sayAll("Note", merged.Kept)
	cmd.say("Added %s and filled in %d; the project has %d.", project.Counted(merged.Added, "point"), merged.Changed, len(merged.Points))
	return nil
}
