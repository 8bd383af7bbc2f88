require 'sinatra'
require ENV.fetch('SODALITE_SERVER')

set :bind, '127.0.0.1'
set :port, 0
$stdout.sync = true
$filtered = 0

before do
  $filtered += 1
  @agent = request.get_header('HTTP_X_AGENT')
end

helpers do
  def shout(word) = "#{word.upcase}, #{params[:name]}"
end

get '/x/:name' do
  greeting = shout('hello')
  "#{greeting} (#{params[:name].size})"
end

get '/sum/:upto' do |upto|
  total = 0
  (1..upto.to_i).each do |term|
    total += term
  end
  total.to_s
end

get '/page/:title' do
  erb :page, locals: { title: params[:title] }
end

class Admin < Sinatra::Base
  LIMIT = 3

  get '/admin/:id' do
    (params[:id].to_i * LIMIT).to_s
  end
end

use Admin

Sodalite::Server.start
