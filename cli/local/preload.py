"""Imported once by the process that the runners are forked from, so that each of them starts warm."""

from cli.discovery import modules_of
from functions.catalogue import FUNCTIONS, load_handler
from functions.workers import due, jobs
from shared.runtime import aws

for function in FUNCTIONS:
    load_handler(function)
modules_of(jobs)
modules_of(due)
aws.dynamodb()
aws.ses()
aws.sqs()
