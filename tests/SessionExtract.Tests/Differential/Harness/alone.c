/* Reads lines "PROGRAM RANK SIZE ARGUMENT...", and runs each in a process of its own.
   Prints a line for each: the tags that it sent, and then "trap" if it met undefined behaviour. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

extern int (*const programs[])(int, char **);
int alone_rank, alone_size;

void alone_send(int tag) { printf("%d ", tag); }

int main(void)
{
    char line[4096];
    /* A child that exits would move a buffered stream back. */
    setvbuf(stdin, NULL, _IONBF, 0);
    while (fgets(line, sizeof line, stdin)) {
        if (fork() == 0) {
            int program = atoi(strtok(line, " \n")), count = 1;
            char *words[64] = {"program"};
            alone_rank = atoi(strtok(NULL, " \n"));
            alone_size = atoi(strtok(NULL, " \n"));
            while ((words[count] = strtok(NULL, " \n")))
                count++;
            exit(programs[program](count, words));
        }
        int status;
        wait(&status);
        puts(WIFSIGNALED(status) ? "trap" : "");
        fflush(stdout);
    }
}
