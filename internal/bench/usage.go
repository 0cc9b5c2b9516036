package main

import (
	"fmt"
	"os"
	"strconv"
	"strings"
	"time"
)

// clockTick is the unit of the times in /proc.
const clockTick = 10 * time.Millisecond

// usage is processor time, by who used it. The machine's includes the others.
type usage struct {
	server, database, directory, machine time.Duration
}

func (u usage) since(before usage, requests int) usage {
	each := func(now, before time.Duration) time.Duration { return (now - before) / time.Duration(requests) }
	return usage{each(u.server, before.server), each(u.database, before.database), each(u.directory, before.directory), each(u.machine, before.machine)}
}

// usage returns the processor time used so far.
func (s *subject) usage() (usage, error) {
	all, err := os.ReadFile("/proc/stat")
	return usage{
		server: familyTime(s.process.PID()), database: familyTime(s.postgresPID), directory: familyTime(s.company.PID()),
		// User, nice, system, irq and softirq.
		machine: ticks(string(all), 1, 2, 3, 6, 7),
	}, err
}

// familyTime is the processor time of a process and its children, living or not.
func familyTime(pid int) time.Duration {
	// The time of a child that has just ended is its parent's by now.
	own, _ := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid))
	children, _ := os.ReadFile(fmt.Sprintf("/proc/%d/task/%[1]d/children", pid))
	_, afterName, _ := strings.Cut(string(own), ") ")
	total := ticks(afterName, 11, 12, 13, 14)
	for child := range strings.FieldsSeq(string(children)) {
		total += familyTime(number(child))
	}
	return total
}

func ticks(line string, columns ...int) (total time.Duration) {
	fields := strings.Fields(line)
	for _, column := range columns {
		if column < len(fields) {
			total += time.Duration(number(fields[column])) * clockTick
		}
	}
	return total
}

func number(text string) int {
	value, _ := strconv.Atoi(text) // The kernel writes numbers.
	return value
}
