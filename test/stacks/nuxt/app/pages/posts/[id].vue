<template>
  <p>No page links to a post</p>
</template>
